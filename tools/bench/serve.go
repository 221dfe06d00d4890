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
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// clients is how many use the server at once.
const clients = 64

func (b *bench) serve() {
	b.try("clones by many clients", b.serveClones)
	b.try("searches by many clients", b.serveSearches)
}

// serveSearches measures how long a client waits for results.
func (b *bench) serveSearches() {
	f := b.focus()
	words := wordsByFrequency(f.text())
	expect(len(words) > 0, "%s has no words to search for", f.name)
	// People ask for words that are neither everywhere nor nowhere.
	source, common := synthetic.New(1), words[len(words)/200:len(words)/10+1]
	queries := make([]string, b.scaled(2*clients))
	for i := range queries {
		queries[i] = common[source.IntN(len(common))]
		if i%2 == 1 {
			queries[i] += " " + common[source.IntN(len(common))]
		}
	}
	wait, peak := b.searchLoad(b.sheaf, b.packed(f, ".sheaf"), queries)
	label := fmt.Sprintf("%s: the mean wait of %d clients that search a server that has just started", f.name, clients)
	b.add(row{figure: label, unit: seconds, value: wait})
	b.releaseFigure(label, func() row {
		theirs, _ := b.searchLoad(b.release(), b.releasePacked(f, ".sheaf"), queries)
		return row{unit: seconds, value: wait, peer: releasePeer, peerValue: theirs}.within(0.25, 0)
	})
	b.figure("the server's peak memory in that", func() row { return row{unit: mebibytes, value: peak}.atMost(512*mib, 0) })
}

// searchLoad has each client take the next query as soon as it has its results.
func (b *bench) searchLoad(program, archive string, queries []string) (meanWait, peakMemory float64) {
	address, pid, stop := b.startServer(program, archive)
	defer stop()
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: clients}}
	defer client.CloseIdleConnections()
	var waited atomic.Int64
	var group errgroup.Group
	group.SetLimit(clients)
	for _, query := range queries {
		group.Go(func() error {
			return attempt(func() {
				start := time.Now()
				response := must(client.Get(address + "/-/packed.sheaf/?q=" + url.QueryEscape(query)))
				body, err := io.ReadAll(response.Body)
				waited.Add(int64(time.Since(start)))
				check(errors.Join(err, response.Body.Close()))
				expect(response.StatusCode == http.StatusOK, "searching for %s: %s: %.200s", query, response.Status, body)
			})
		})
	}
	check(group.Wait())
	return time.Duration(waited.Load()).Seconds() / float64(len(queries)), peakOf(pid)
}

// serveClones has many clients clone random files, every other one with --copy, and checks each clone.
func (b *bench) serveClones() {
	f, clones := b.focus(), b.scaled(2000)
	address, pid, stop := b.startServer(b.sheaf, b.packed(f, ".sheaf"))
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
func (b *bench) startServer(program, archive string) (address string, pid int, stop func()) {
	ctx, cancel := context.WithCancel(b.ctx)
	server := exec.CommandContext(ctx, program, "serve", archive, "--listen", "127.0.0.1:0")
	output := must(server.StdoutPipe())
	server.Stderr = server.Stdout
	stop = func() {
		cancel()
		_ = server.Wait() // it was killed
	}
	check(server.Start())
	var said string
	for lines := bufio.NewScanner(output); lines.Scan(); said += lines.Text() + "\n" {
		address = regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(lines.Text())
		if address != "" {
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
