package modelfile_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"example.org/sacert/theory"
	"example.org/sacert/theory/modelfile"
)

func ExampleLoad() {
	m, err := modelfile.Load("testdata/octave-v7.mat", modelfile.Options{Inputs: "pump"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.System.Dims())
	fmt.Println(strings.Join(m.Notes, "\n"))
	// Output:
	// 3 1 2
	// Kept 1 of the 2 inputs (1); they count from 1 in that order.
	// The model is in discrete time, by the file's Ts = 0.1.
}

func ExampleRead() {
	script := "A = [0 1; 0 0];  % a double integrator\nB = [0; 1];"
	m, err := modelfile.Read(strings.NewReader(script), "cart.m", modelfile.Options{Sample: 0.5})
	if err != nil {
		log.Fatal(err)
	}
	if err := modelfile.WriteSystem(os.Stdout, modelfile.JSON, m.System); err != nil {
		log.Fatal(err)
	}
	// Output: {"A":[[1,0.5],[0,1]],"B":[[0.125],[0.5]],"dt":0.5}
}

func ExampleWriteSchedule() {
	m, err := modelfile.Load("testdata/numpy.npz", modelfile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	s := theory.Schedule{Horizon: 3, Sensors: theory.Gains{{0, 1.25}, {2, 0}, {0, 0}}}
	if err := modelfile.WriteSchedule(os.Stdout, modelfile.CSV, m.System, s); err != nil {
		log.Fatal(err)
	}
	// Output:
	// step,time,side,channel,name,gain
	// 0,0,sensors,2,flow,1.25
	// 1,0.1,sensors,1,level,2
	// 2,0.2,sensors,1,level,0
}
