package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// serve has many clients clone random files, every other one with --copy, and checks each clone.
func (b *bench) serve() {
	const clients = 64
	f, clones := b.focus(), b.scaled(2000)
	address, pid, stop := b.startServer(b.packed(f, ".sheaf"))
	defer stop()
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: clients}}
	defer client.CloseIdleConnections()

	group, ctx := errgroup.WithContext(b.ctx)
	group.SetLimit(clients)
	source, start := synthetic.New(1), time.Now()
	for i := int64(0); i < clones && ctx.Err() == nil; i++ {
		name := f.files[source.IntN(len(f.files))].name
		form := url.Values{"name": {name}, "for": {"none"}, "copy": {fmt.Sprint(i % 2)}}
		group.Go(func() error {
			return attempt(func() { expectClone(must(client.PostForm(address+"/-/packed.sheaf/clone", form)), name, f.read(name)) })
		})
	}
	check(errors.Join(group.Wait(), b.ctx.Err()))
	b.add(row{figure: fmt.Sprintf("%s: %d clients make %s clones, all exact", f.name, clients, count(float64(clones))),
		unit: seconds, value: time.Since(start).Seconds()})
	b.figure("the server's peak memory", func() row { return row{unit: mebibytes, value: peakOf(pid)}.atMost(512*mib, 0) })
}

func expectClone(response *http.Response, name string, want []byte) {
	body, err := io.ReadAll(response.Body)
	check(errors.Join(err, response.Body.Close()))
	expect(response.StatusCode == http.StatusOK, "cloning %s: %s: %.200s", name, response.Status, body)
	clone := must(format.Open(bytes.NewReader(body), int64(len(body))))
	expect(bytes.Equal(must(fs.ReadFile(clone, name)), want), "the clone of %s differs from it", name)
}

// startServer runs sheaf serve on a free port of the loopback, and returns the URL that it announces.
func (b *bench) startServer(archive string) (address string, pid int, stop func()) {
	ctx, cancel := context.WithCancel(b.ctx)
	server := exec.CommandContext(ctx, b.sheaf, "serve", archive, "--listen", "127.0.0.1:0")
	output := must(server.StdoutPipe())
	server.Stderr = server.Stdout
	stop = func() {
		cancel()
		_ = server.Wait() // it was killed
	}
	check(server.Start())
	var said string
	for lines := bufio.NewScanner(output); lines.Scan(); said += lines.Text() + "\n" {
		if address = regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(lines.Text()); address != "" {
			go io.Copy(b.log, output) //nolint:errcheck // it ends with the server
			return address, server.Process.Pid, stop
		}
	}
	stop()
	panic(givenUp{fmt.Errorf("sheaf serve did not start: %s", said)})
}

// peakOf returns the most resident memory that a running process has had.
func peakOf(pid int) float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	peak := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)
	if peak == nil {
		check(lacking("Linux's /proc"))
	}
	return kib * must(strconv.ParseFloat(string(peak[1]), 64))
}
