package crossing

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// sheaf is the command, built with a quick passphrase hash: each trial opens its archives dozens of times.
var sheaf string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "crossing")
	if err == nil {
		sheaf = filepath.Join(dir, "sheaf.exe")
		build := exec.Command("go", "build", "-o", sheaf, "./testdata/quickhash")
		build.Stderr = os.Stderr
		err = build.Run()
	}
	status := 1
	if err == nil {
		status = m.Run()
	}
	if err := errors.Join(err, os.RemoveAll(dir)); err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
	os.Exit(status)
}

func seed() uint64 {
	n, _ := strconv.ParseUint(os.Getenv("CROSSING_SEED"), 10, 64)
	return n
}

func TestFeaturesCompose(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the trees have modes, which Windows lacks")
	}
	table := readRefusals(t)
	combinations := allowedCombinations(rand.New(rand.NewPCG(seed(), 0)), table)
	t.Logf("%d combinations have every pair of %d features and %d targets", len(combinations), len(features), len(targets))
	if !testtool.UnderCI() {
		combinations = combinations[:2]
	}
	for i, c := range combinations {
		t.Run(strings.Join(c.names(), "+"), func(t *testing.T) {
			t.Parallel()
			newTrial(t, c, table, seed()<<16+uint64(i)).tryEveryCommand()
		})
	}
}

func TestWhatTheGuideRefusesIsRefused(t *testing.T) {
	table := readRefusals(t)
	for _, c := range refusedCombinations(table) {
		t.Run(strings.Join(c.names(), "+"), func(t *testing.T) {
			trial := newTrial(t, c, table, seed())
			o, err := trial.pack()
			const wrongUsage = 2
			if exit, failed := errors.AsType[*exec.ExitError](err); !failed || exit.ExitCode() != wrongUsage {
				t.Errorf("got %v", err)
			}
			if _, err := os.Stat(trial.path(o.name)); err == nil {
				t.Error("an output was written")
			}
		})
	}
}
