// Sacert designs sparse schedules of sensors and actuators for a linear system,
// and proves how close they keep its Gramians. Run "sacert help" to begin.
package main

import (
	"os"

	"example.org/sacert/internal/memory"
)

func main() {
	memory.PreferHugePages()
	paceCollector()
	os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
