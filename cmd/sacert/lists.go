package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.org/sacert/algo"
	"example.org/sacert/theory"
)

// list is a flag value of distinct items, given with commas or by repeating the flag.
type list[T comparable] struct {
	target *[]T
	parse  func(string) (T, error)
}

func (l list[T]) Type() string { return "list" }

func (l list[T]) String() string {
	var texts []string
	for _, item := range *l.target {
		texts = append(texts, fmt.Sprint(item))
	}
	return strings.Join(texts, ",")
}

func (l list[T]) Set(text string) error {
	for part := range strings.SplitSeq(text, ",") {
		if part = strings.TrimSpace(part); part == "" {
			return errors.New("the list has an empty entry; remove the spare comma")
		}
		item, err := l.parse(part)
		if err != nil {
			return err
		}
		if !slices.Contains(*l.target, item) {
			*l.target = append(*l.target, item)
		}
	}
	return nil
}

func parseBudget(text string) (budget theory.Budget, err error) {
	if budget = theory.Budget(text); budget != theory.All {
		_, err = budget.Activations(1)
	}
	return budget, err
}

func parseCount(text string) (int, error) {
	var c count
	err := c.Set(text)
	return int(c), err
}

func parseMethod(text string) (algo.Method, error) {
	if !slices.Contains(methods, algo.Method(text)) {
		return "", fmt.Errorf("there is no method %q; use refined, barrier, random, greedy or periodic", text)
	}
	return algo.Method(text), nil
}
