package main

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/sacert/verify"
)

// The files in testdata/frozen were written by releases, and must open whole in
// every later one. The claims file's samples are in internal/claims.

func frozen(name string) string { return filepath.Join("testdata", "frozen", name) }

func certificateOf(t *testing.T, status int, args ...string) *verify.Certificate {
	t.Helper()
	var out bytes.Buffer
	if got := run(append(args, "--format", "json"), nil, &out, io.Discard); got != status {
		t.Fatalf("sacert %v exits with %d, want %d", args, got, status)
	}
	cert, err := verify.Parse(out.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	return cert
}

func TestFrozenCertificatesKeepTheirVerdicts(t *testing.T) {
	verdicts := func(claims []verify.Claim) map[string]verify.Verdict {
		byName := map[string]verify.Verdict{"stored": verify.Proved}
		for _, claim := range claims {
			byName[claim.Name] = claim.Verdict
		}
		return byName
	}
	for name, status := range map[string]int{"barrier-1.json": exitProved, "constraints-1.json": exitProved, "refuted-1.json": exitRefuted} {
		data, err := os.ReadFile(frozen(name))
		if err != nil {
			t.Fatal(err)
		}
		stored, err := verify.Parse(data)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		again := certificateOf(t, status, "verify", frozen(name))
		if diff := cmp.Diff(verdicts(stored.Claims), verdicts(again.Claims)) + cmp.Diff(stored.Schedule(), again.Schedule()); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
		if !slices.Equal(stored.Notes, again.Notes) || !slices.Equal(stored.System.Inputs, again.System.Inputs) {
			t.Errorf("%s lost its notes or its names", name)
		}
	}
}

func TestFrozenSchedulesKeepEveryBit(t *testing.T) {
	want := certificateOf(t, exitProved, "verify", frozen("barrier-1.json")).Schedule()
	for _, name := range []string{"schedule-1.json", "schedule-1.csv", "schedule-1.mat", "schedule-1.npz", "barrier-1.json"} {
		got := certificateOf(t, exitProved, "verify", frozen("system-1.json"), "--schedule", frozen(name)).Schedule()
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}
