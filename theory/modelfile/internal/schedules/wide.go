package schedules

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.org/sacert/internal/channels"
	"example.org/sacert/internal/words"
	"example.org/sacert/theory"
	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/table"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

// A column of a table holds the gains of one channel. One of steps or times has no role.
type column struct {
	role    theory.Role
	channel int
}

// wideSchedule reads one matrix with a row for each step.
func (d reader) wideSchedule(v workspace.Variable, sys *theory.System) (s theory.Schedule, err error) {
	if v.Problem != nil {
		return s, v.Problem
	}
	if v.Numbers == nil || len(v.Shape) == 0 || len(v.Shape) > 2 || slices.Contains(v.Shape, 0) {
		return s, fmt.Errorf("the schedule is %s; give a row of gains for each step", v.Describe())
	}
	width := append(slices.Clone(v.Shape), 1)[1]
	var columns []column
	if v.ColumnNames != nil {
		columns, err = d.columnsByName(v.ColumnNames, sys)
	} else {
		columns, err = d.columnsByWidth(width, sys)
	}
	if err != nil {
		return s, err
	}
	s.Horizon = v.Shape[0]
	if err := CheckHorizon(sys, s.Horizon); err != nil {
		return s, err
	}
	data, err := v.Numbers()
	if err != nil {
		return s, err
	}
	for j, p := range columns {
		if p.role != "" && s.Gains(p.role) == nil {
			s.SetGains(p.role, theory.AllOn(s.Horizon, sys.Channels(p.role)))
		}
		for k := range s.Horizon {
			x := data[k*width+j]
			if p.role != "" {
				s.Gains(p.role)[k][p.channel] = x
			} else if k > 0 && !(x > data[(k-1)*width+j]) || columnKey(v.ColumnNames[j]) == "step" && x != data[j]+float64(k) {
				return s, fmt.Errorf("the column %s has %v in row %d; give one row for every step, in order", v.ColumnNames[j], x, k+1)
			}
		}
	}
	return s, nil
}

// sides returns the side that the file's name speaks of, or else all that the system has.
func (d reader) sides(sys *theory.System) []theory.Role {
	named := slices.DeleteFunc(sys.Roles(), func(role theory.Role) bool {
		return !strings.Contains(strings.ToLower(filepath.Base(d.Name)), strings.TrimSuffix(string(role), "s"))
	})
	if len(named) == 1 {
		return named
	}
	return sys.Roles()
}

func (d reader) columnsByWidth(width int, sys *theory.System) ([]column, error) {
	fitting := slices.DeleteFunc(d.sides(sys), func(role theory.Role) bool { return sys.Channels(role) != width })
	if len(fitting) != 1 {
		_, m, p := sys.Dims()
		return nil, fmt.Errorf("cannot tell which channels the %d columns are, for a system with %d actuators and %d sensors; "+
			"head them u1, u2, … and y1, y2, …, or put one side in a file named actuators.csv or sensors.csv, or list the activations under %s", width, m, p, strings.Join(listHeader, ","))
	}
	columns := make([]column, width)
	for i := range columns {
		columns[i] = column{fitting[0], i}
	}
	return columns, nil
}

var numberedChannel = pattern.Lazy(`^(?:(u|a|act|actuator|input)|y|s|sen|sensor|output)(\d{1,9})$`)

// channelTitles lists the usual titles of the system's channels.
func channelTitles(sys *theory.System) []string {
	titles := slices.Concat(sys.Inputs, sys.Outputs)
	_, m, p := sys.Dims()
	for i := range max(m, p) {
		titles = append(titles, "u"+strconv.Itoa(i+1), "y"+strconv.Itoa(i+1))
	}
	return titles
}

// namesChannels reports whether a header that repeats itself, or stands in a comment, is
// meant for the channels. One name alone may be a word of a title, as in "# pump schedule".
func (d reader) namesChannels(titles []string, sys *theory.System) bool {
	count := 0
	for _, title := range titles {
		if !table.IsNumber(title) && d.columnsNamed(title, sys) != nil {
			count++
		}
	}
	return count > 1
}

// columnsNamed returns the channels that the title of a column may mean.
func (d reader) columnsNamed(title string, sys *theory.System) (found []column) {
	for _, role := range d.sides(sys) {
		for _, channel := range channels.ByName(unescapeCell(title), sys.Names(role)) {
			found = append(found, column{role, channel})
		}
	}
	if match := numberedChannel().FindStringSubmatch(words.Fold(title)); found == nil && match != nil {
		p := column{role: theory.Sensors}
		if match[1] != "" {
			p.role = theory.Actuators
		}
		p.channel, _ = strconv.Atoi(match[2])
		if p.channel >= 1 && p.channel <= sys.Channels(p.role) {
			found = []column{{p.role, p.channel - 1}}
		}
	}
	return found
}

func (d reader) columnsByName(titles []string, sys *theory.System) ([]column, error) {
	columns := make([]column, len(titles))
	given := map[theory.Role]map[int]bool{theory.Actuators: {}, theory.Sensors: {}}
	for j, title := range titles {
		found := d.columnsNamed(title, sys)
		if found == nil && slices.Contains([]string{"step", "time", "t"}, columnKey(title)) {
			continue
		}
		if len(found) != 1 || given[found[0].role][found[0].channel] {
			return nil, fmt.Errorf("the column %q is not exactly one channel of the system; head the actuators u1, u2, … and the sensors y1, y2, …, "+
				"or list the activations under %s", title, strings.Join(listHeader, ","))
		}
		columns[j], given[found[0].role][found[0].channel] = found[0], true
	}
	for _, role := range roles {
		if count := len(given[role]); count > 0 && count < sys.Channels(role) || len(given[theory.Actuators])+len(given[theory.Sensors]) == 0 {
			return nil, fmt.Errorf("there are columns for %d of the %d %s; give one for each, with zeros for off", count, sys.Channels(role), role)
		}
	}
	return columns, nil
}
