// Package label pairs the labels of a table's rows or columns with the names of the states.
package label

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"example.org/sacert/internal/words"
	"example.org/sacert/theory/modelfile/internal/pattern"
)

var (
	unitOrStep = pattern.Lazy(`\s*(\([^()]*\)|\[[^\[\]]*\])$`)
	derivative = pattern.Lazy(`(?i)^(?:der\((.+)\)|d/dt(.+)|d(.+)/dt|(.+?)_?(?:dot|next)(\d*)|(?:dot|next|d)(.+))$`)
)

// letters reduces a label to its letters and digits, in lower case.
func letters(label string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsNumber(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, label)
}

// stem also drops a unit or a step in brackets, as in "level (m)" and "x1(k+1)". An index, as in "x(1)", stays.
func stem(label string) string {
	if suffix := letters(unitOrStep().FindString(label)); strings.Trim(suffix, "0123456789") == "" {
		return letters(label)
	}
	return letters(unitOrStep().ReplaceAllString(label, ""))
}

// integrated returns the stem of the state whose derivative or next value a label names.
func integrated(label string) string {
	return stem(derivative().ReplaceAllString(label, "$1$2$3$4$5$6"))
}

// Match returns, for each state, the position of its label. It takes the strictest
// spelling under which they pair off one to one, and returns nil if there is none.
func Match(labels, states []string) []int {
	if len(labels) != len(states) {
		return nil
	}
	spellings := []struct{ label, state func(string) string }{
		{strings.TrimSpace, strings.TrimSpace}, {words.Fold, words.Fold}, {letters, letters}, {stem, stem}, {integrated, stem}, {stem, integrated},
	}
	for _, spell := range spellings {
		position := map[string]int{}
		for i, label := range labels {
			position[spell.label(label)] = i
		}
		delete(position, "")
		var order []int
		for _, state := range states {
			key := spell.state(state)
			if i, ok := position[key]; ok {
				order = append(order, i)
				delete(position, key)
			}
		}
		if len(order) == len(states) {
			return order
		}
	}
	return nil
}

// A Set holds names, whatever their case, punctuation and units.
type Set map[string]bool

// NewSet returns the set of some names.
func NewSet(names []string) Set {
	set := Set{}
	for _, name := range names {
		set[stem(name)] = true
	}
	return set
}

// Count returns how many of the labels are in the set.
func (s Set) Count(labels []string) (count int) {
	for _, label := range labels {
		if s[stem(label)] {
			count++
		}
	}
	return count
}

// FirstMisplaced returns the first label that stands elsewhere among names, or else the first that differs from its name.
func FirstMisplaced(labels, names []string) (index int, misplaced bool) {
	known := map[string]bool{}
	for _, name := range names {
		known[letters(name)] = true
	}
	for i, label := range labels {
		if key := letters(label); key != "" && known[key] && key != letters(names[i]) {
			return i, true
		}
	}
	for i, label := range labels {
		if label != names[i] {
			return i, false
		}
	}
	return 0, false
}

// numbering splits labels such as x1, x2, … into their common prefix and their numbers. It returns none for other labels.
func numbering(labels []string) (prefix string, numbers []int) {
	for _, label := range labels {
		prefix = strings.TrimRight(labels[0], "0123456789")
		number, err := strconv.Atoi(strings.TrimPrefix(label, prefix))
		if err != nil || number < 0 || number > len(labels) {
			return "", nil
		}
		numbers = append(numbers, number)
	}
	return prefix, numbers
}

// CountsStates reports whether labels are x1, x2, … or x0, x1, … in order, for some prefix x.
func CountsStates(labels []string) bool {
	_, numbers := numbering(labels)
	for i, number := range numbers {
		if number != numbers[0]+i {
			return false
		}
	}
	return numbers != nil
}

// Shuffled reports whether labels are x1, x2, … in another order, for some prefix x.
func Shuffled(labels []string) bool {
	_, numbers := numbering(labels)
	return !slices.IsSorted(numbers)
}

var automaticPrefix = pattern.Lazy(`^(V|X|Var|(?i:r|c|row|col|column))[ _.]?$`)

// Automatic reports whether labels only give positions, as R, MATLAB and spreadsheets write where there are no names.
func Automatic(labels []string) bool {
	prefix, _ := numbering(labels)
	return CountsStates(labels) && automaticPrefix().MatchString(prefix)
}
