package main

import "testing"

func TestGarbageIsLimitedByTheHeap(t *testing.T) {
	const mb = 1 << 20
	for _, c := range []struct {
		live, withPointers uint64
		percent            int
	}{
		{0, 0, 200},
		{8 * mb, 0, 200},
		{64 * mb, mb, 50},
		{6400 * mb, mb, 6},
		{1000 * mb, 100 * mb, 20},
		{1000 * mb, 900 * mb, 100},
	} {
		if got := garbagePercent(c.live, c.withPointers); got != c.percent {
			t.Errorf("%+v: got %d%%", c, got)
		}
	}
}
