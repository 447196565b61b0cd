package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

// This file holds the kinds of flag value. Each refuses what would otherwise be
// taken for "not set", such as a horizon of 0.

// duration also takes a bare number, as seconds.
type duration time.Duration

func (d *duration) Type() string   { return "duration" }
func (d *duration) String() string { return fmt.Sprint(time.Duration(*d).Seconds()) }

func (d *duration) Set(text string) error {
	value, err := time.ParseDuration(text)
	if err != nil {
		value, err = time.ParseDuration(text + "s")
	}
	if *d = duration(value); err != nil || value <= 0 {
		return errors.New("give a positive time, such as 30s or 5m")
	}
	return nil
}

// count is a positive integer.
type count int

func (c *count) Type() string   { return "count" }
func (c *count) String() string { return strconv.Itoa(int(*c)) }

func (c *count) Set(text string) error {
	value, err := strconv.Atoi(text)
	if *c = count(value); err != nil || value < 1 {
		return errors.New("it must be a whole number, at least 1")
	}
	return nil
}

// positive is a finite number above zero.
type positive float64

func (p *positive) Type() string   { return "number" }
func (p *positive) String() string { return strconv.FormatFloat(float64(*p), 'g', -1, 64) }

func (p *positive) Set(text string) error {
	value, err := strconv.ParseFloat(text, 64)
	if *p = positive(value); err != nil || !(value > 0) || math.IsInf(value, 0) {
		return errors.New("it must be a positive number, such as 0.5")
	}
	return nil
}

// optional is a number that may be zero, or be left unset by a word.
type optional struct {
	target **float64
	unset  string
}

func (o optional) Type() string { return "number" }

func (o optional) String() string {
	if *o.target == nil {
		return o.unset
	}
	return strconv.FormatFloat(**o.target, 'g', -1, 64)
}

func (o optional) Set(text string) error {
	if *o.target = nil; text == o.unset && text != "" {
		return nil
	}
	value, err := strconv.ParseFloat(text, 64)
	if *o.target = &value; err != nil || !(value >= 0) || math.IsInf(value, 0) {
		return errors.New(strings.TrimSuffix("it must be a finite number, 0 or more, or "+o.unset, ", or "))
	}
	return nil
}

// choice is one of a few words.
type choice[T ~string] struct {
	target *T
	words  []string
}

func (c choice[T]) Type() string   { return "word" }
func (c choice[T]) String() string { return string(*c.target) }

func (c choice[T]) Set(text string) error {
	if *c.target = T(text); !slices.Contains(c.words, text) {
		return fmt.Errorf("use one of %s", strings.Join(c.words, ", "))
	}
	return nil
}

// addChoice adds a flag whose words are listed in its help and completed by the shell.
func addChoice[T ~string](cmd *cobra.Command, target *T, name, usage string, options ...T) {
	var words []string
	for _, option := range options {
		words = append(words, string(option))
	}
	cmd.Flags().Var(choice[T]{target, words}, name, usage+": "+strings.Join(words, ", "))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)))
}

// firstSet returns the first of the named flags that was given, or "".
func firstSet(cmd *cobra.Command, names ...string) string {
	if i := slices.IndexFunc(names, cmd.Flags().Changed); i >= 0 {
		return "--" + names[i]
	}
	return ""
}
