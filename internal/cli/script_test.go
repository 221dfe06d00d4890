package cli_test

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/sheaf/sheaf/internal/cli"
	"github.com/sheaf/sheaf/internal/encode/ageenc"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func TestMain(m *testing.M) {
	ageenc.WorkFactor = 4
	testscript.Main(m, map[string]func(){"sheaf": func() { os.Exit(cli.Main()) }})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": status, "prose": prose, "flip": flip, "cut": cut,
		},
	})
}

func number(ts *testscript.TestScript, s string) int {
	n, err := strconv.Atoi(s)
	ts.Check(err)
	return n
}

// status N COMMAND... runs a command that has to exit with status N.
func status(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if want := number(ts, args[0]); got != want {
		ts.Fatalf("exit status %d, want %d", got, want)
	}
}

// prose FILE SIZE writes made-up text.
func prose(ts *testscript.TestScript, _ bool, args []string) {
	size := number(ts, args[1])
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), synthetic.New(uint64(size)).Text(size), 0o644))
}

// flip FILE OFFSET changes one byte. A negative offset counts from the end.
func flip(ts *testscript.TestScript, _ bool, args []string) {
	data := []byte(ts.ReadFile(args[0]))
	data[(number(ts, args[1])+len(data))%len(data)] ^= 0x55
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), data, 0o644))
}

// cut FILE COUNT drops the last bytes.
func cut(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.Truncate(ts.MkAbs(args[0]), int64(len(ts.ReadFile(args[0]))-number(ts, args[1]))))
}
