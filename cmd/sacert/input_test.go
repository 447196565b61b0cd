package main

import (
	"context"
	"errors"
	"io"
	"testing"
)

func TestAnInterruptEndsABlockedRead(t *testing.T) {
	stdin, feed := io.Pipe()
	defer feed.Close()
	ctx, interrupt := context.WithCancel(t.Context())
	go func() {
		feed.Write([]byte("{")) // returns once the command is reading
		interrupt()
	}()
	root := (&app{stdin: stdin, stdout: io.Discard, stderr: io.Discard}).root()
	root.SetArgs([]string{"convert", "-"})
	if err := root.ExecuteContext(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
