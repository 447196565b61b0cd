// Package pattern compiles the readers' regular expressions when they are first used.
// A run reads one format, and compiling them all would double the command's start-up.
package pattern

import (
	"regexp"
	"sync"
)

// Lazy returns a function that gives regexp.MustCompile(expression).
func Lazy(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
