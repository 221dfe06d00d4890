package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// command is a process to run.
type command struct {
	args   []string
	env    []string // nil for our own
	stdin  string   // a path, or empty
	clears string   // a path to remove first, off the clock
	mayEnd int      // an exit status that is as good as 0
}

func cmd(args ...string) command { return command{args: args} }

// shell returns a script, whose arguments are $1 and on.
func shell(script string, args ...string) command {
	return cmd(append([]string{"sh", "-c", script, "sh"}, args...)...)
}

func (c command) clearing(path string) command {
	c.clears = path
	return c
}

type outcome struct {
	stdout  []byte
	seconds float64
	cpu     float64 // seconds of processor time
	peak    float64 // bytes of resident memory, from runWithPeak
}

// run runs c to its end. Its output goes to files, since pipes would put our own work on the clock.
func (b *bench) run(c command) outcome {
	check(os.RemoveAll(c.clears))
	process := exec.CommandContext(b.ctx, c.args[0], c.args[1:]...)
	stdout, stderr := must(os.Create(filepath.Join(b.ram, "stdout"))), must(os.Create(filepath.Join(b.ram, "stderr")))
	process.Env, process.Stdout, process.Stderr = c.env, stdout, stderr
	if c.stdin != "" {
		process.Stdin = bytes.NewReader(must(os.ReadFile(c.stdin)))
	}
	start := time.Now()
	err := process.Run()
	took := time.Since(start)
	check(errors.Join(stdout.Close(), stderr.Close()))
	if err != nil && (c.mayEnd == 0 || process.ProcessState.ExitCode() != c.mayEnd) {
		check(fmt.Errorf("%s: %w: %.300s", filepath.Base(c.args[0]), err, bytes.TrimSpace(must(os.ReadFile(stderr.Name())))))
	}
	cpu := process.ProcessState.UserTime() + process.ProcessState.SystemTime()
	if b.cpu {
		took = cpu
	}
	return outcome{stdout: must(os.ReadFile(stdout.Name())), seconds: took.Seconds(), cpu: cpu.Seconds()}
}

// runWithPeak starts c through GNU time. A child of our own would be charged with our memory from before its exec.
func (b *bench) runWithPeak(c command) outcome {
	report := filepath.Join(b.ram, "peak")
	c.args = append([]string{tool("time"), "-q", "-f", "%M", "-o", report}, c.args...)
	result := b.run(c)
	result.peak = kib * must(strconv.ParseFloat(strings.TrimSpace(string(must(os.ReadFile(report)))), 64))
	return result
}

// medians takes each measure in turn: up to 41 times while that is quick, and at least 3 times unless it is very slow.
func (b *bench) medians(measures ...func() float64) []float64 {
	const fewest, most = 3, 41
	const quick, verySlow = 1500 * time.Millisecond, 10 * time.Second
	samples := make([][]float64, len(measures))
	for n, start := int64(1), time.Now(); ; n++ {
		for i, measure := range measures {
			samples[i] = append(samples[i], measure())
		}
		took := time.Since(start)
		if n >= b.scaled(most) || n >= fewest && took > quick || n == 1 && took > verySlow {
			break
		}
	}
	medians := make([]float64, len(measures))
	for i, s := range samples {
		medians[i] = median(s)
	}
	return medians
}

func median(samples []float64) float64 { return slices.Sorted(slices.Values(samples))[len(samples)/2] }

// race times our command beside a peer's.
func (b *bench) race(ours command, peer string, theirs command) row {
	var ourCPU, theirCPU []float64
	timer := func(c command, cpu *[]float64) func() float64 {
		return func() float64 {
			result := b.run(c)
			*cpu = append(*cpu, result.cpu)
			return result.seconds
		}
	}
	times := b.medians(timer(ours, &ourCPU), timer(theirs, &theirCPU))
	return row{unit: seconds, value: times[0], peer: peer, peerValue: times[1], cpu: median(ourCPU), peerCPU: median(theirCPU)}
}

// expectOutput runs c, which must print the bytes of a file.
func (b *bench) expectOutput(c command, path string) {
	expect(bytes.Equal(b.run(c).stdout, must(os.ReadFile(path))), "%s did not print %s", filepath.Base(c.args[0]), filepath.Base(path))
}
