// Package progress carries a listener for long computations in a context.
package progress

import "context"

// A Listener hears that done of total units of a task are finished. Several
// goroutines may call it at once.
type Listener func(task string, done, total int)

type key struct{}

// With returns a context whose computations report to l.
func With(ctx context.Context, l Listener) context.Context {
	return context.WithValue(ctx, key{}, l)
}

// Step tells the context's listener, if there is one, and returns ctx.Err(), so
// that one call in a loop both reports and honours cancellation.
func Step(ctx context.Context, task string, done, total int) error {
	if l, ok := ctx.Value(key{}).(Listener); ok {
		l(task, done, total)
	}
	return ctx.Err()
}
