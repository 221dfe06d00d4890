// Command bench measures sheaf beside its peers, as whole processes, and writes Markdown tables and an SVG chart.
// It installs nothing: a figure whose peer is missing names the package instead.
//
//	scripts/corpora.sh corpora
//	go run ./tools/bench -corpora corpora -chart chart.svg -page docs/performance.md
//	go run ./tools/bench -only sizes,decoding FOLDER...
//
// It exits with 1 if a command failed or gave a wrong result. A missed target is only reported.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// section is a table that can be measured by itself.
type section struct {
	name, group, title string
	measure            func(*bench)
}

var sections = []section{
	{"sizes", "quick", "Size", (*bench).sizes},
	{"delivery", "quick", "Delivery", (*bench).delivery},
	{"levels", "quick", "Levels and round trips", (*bench).levels},
	{"awkward", "quick", "Awkward text", (*bench).awkward},
	{"decoding", "quick", "Checking, extracting and opening a page", (*bench).decoding},
	{"packing", "quick", "Packing", (*bench).packing},
	{"memory", "quick", "Peak memory", (*bench).memory},
	{"html", "quick", "The HTML file", (*bench).html},
	{"hosts", "quick", "The HTML file on a host", (*bench).hosts},
	{"search", "quick", "Search", (*bench).search},
	{"ranking", "quick", "Ranked search", (*bench).ranking},
	{"forms", "quick", "Other forms of a word", (*bench).wordForms},
	{"clone", "quick", "Clones and URLs", (*bench).clone},
	{"documents", "quick", "PDFs searched and cut", (*bench).documents},
	{"streams", "quick", "Opened streams", (*bench).streams},
	{"copies", "quick", "Near copies and updates", (*bench).nearCopies},
	{"refusals", "quick", "Zip files that are too large", (*bench).refusals},
	{"serve", "quick", "The server under load", (*bench).serve},
	{"damage", "quick", "Damage and repair", (*bench).damage},
	{"stubs", "quick", "Stubs", (*bench).stubs},
	{"programs", "quick", "Programs", (*bench).programs},
	{"apps", "quick", "Node.js as a single-file app", (*bench).apps},
	{"runtimes", "scale", "Runtimes as apps, and at the fast level", (*bench).runtimes},
	{"photos", "quick", "Photographs", (*bench).photographs},
	{"depth", "quick", "Deep folders", (*bench).depth},
	{"words", "quick", "Word lists", (*bench).words},
	{"spelling", "quick", "Spelling", (*bench).spelling},
	{"names", "scale", "Many files, and the name index", (*bench).names},
	{"growth", "scale", "Much text", (*bench).growth},
	{"blob", "scale", "One large blob", (*bench).blob},
	{"library", "scale", "The reader with nothing inside", (*bench).library},
	{"caches", "history", "Instructions and cache misses", (*bench).caches},
}

type options struct {
	only, corpora, chart, sheaf, disk, ram string
	page, releaseProgram, peers            string
	shrink                                 int
	cpu, history                           bool
	folders                                []string
}

func main() {
	var o options
	flag.StringVar(&o.only, "only", "quick", "measure this `LIST` of sections or groups: "+sectionNames())
	flag.StringVar(&o.corpora, "corpora", "", "measure each folder in `DIR`, as scripts/corpora.sh lays them out")
	flag.StringVar(&o.chart, "chart", "", "draw the sections sizes, decoding and packing into the SVG `FILE`")
	flag.StringVar(&o.sheaf, "sheaf", "", "measure this `PROGRAM`, in place of a fresh build")
	flag.StringVar(&o.releaseProgram, "release", "", "as -history, but take `PROGRAM` as that release, in place of building it")
	flag.BoolVar(&o.history, "history", false, "also compare with the first release, which is built from commit "+releaseCommit)
	flag.StringVar(&o.page, "page", "", "also put each table under its heading in the Markdown `FILE`")
	flag.StringVar(&o.disk, "disk", "", "work in `DIR`, where the scale group needs 15 GB (default: the temporary folder)")
	flag.StringVar(&o.peers, "peers", "", "keep the peers' archives for the section delivery in `DIR`, from run to run")
	flag.StringVar(&o.ram, "ram", "/dev/shm", "time extraction into the RAM disk `DIR`")
	flag.IntVar(&o.shrink, "shrink", 1, "divide generated inputs and repetitions by `N`, for a trial")
	flag.BoolVar(&o.cpu, "cpu", false, "compare processor time, which a busy machine disturbs less than elapsed time")
	flag.Parse()
	o.folders = flag.Args()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, o, os.Stdout, os.Stderr)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func sectionNames() string {
	names := map[string][]string{}
	for _, s := range sections {
		names[s.group] = append(names[s.group], s.name)
	}
	return fmt.Sprintf("quick %v, scale %v, history %v, speed [decoding packing]", names["quick"], names["scale"], names["history"])
}

func chooseSections(list string) ([]section, error) {
	var chosen []section
	for name := range strings.SplitSeq(list, ",") {
		if name == "speed" {
			chosen = append(chosen, must(chooseSections("decoding,packing"))...)
			continue
		}
		matching := slices.DeleteFunc(slices.Clone(sections), func(s section) bool { return s.name != name && s.group != name })
		if len(matching) == 0 {
			return nil, fmt.Errorf("no section is named %q; there are %s", name, sectionNames())
		}
		chosen = append(chosen, matching...)
	}
	return chosen, nil
}

func run(ctx context.Context, o options, out, log io.Writer) (err error) {
	chosen, err := chooseSections(o.only)
	if err != nil {
		return err
	}
	o.shrink = max(o.shrink, 1)
	b := &bench{options: o, ctx: ctx, log: log, made: map[string]string{}}
	b.inputs, err = findFolders(o.corpora, o.folders)
	if err != nil {
		return err
	}
	for _, dir := range []*string{&b.disk, &b.ram} {
		parent, err := filepath.Abs(cmp.Or(*dir, os.TempDir()))
		if err == nil {
			*dir, err = os.MkdirTemp(parent, "sheaf-bench-")
		}
		if err != nil {
			return fmt.Errorf("%w\nhint: choose folders with -disk and -ram", err)
		}
		defer os.RemoveAll(*dir) //nolint:errcheck // the figures are worth more than a complaint
	}
	if err := attempt(b.build); err != nil {
		return err
	}

	fmt.Fprint(out, b.method())
	var all, results []row
	var tables []table
	for _, s := range chosen {
		b.rows = nil
		start := time.Now()
		b.try(s.title, func() { s.measure(b) })
		if ctx.Err() != nil {
			return ctx.Err()
		}
		fmt.Fprintf(log, "section %s took %.0f s\n", s.name, time.Since(start).Seconds())
		headlines, rest := splitHeadlines(b.rows)
		if len(rest) > 0 {
			writeTable(out, s.title, rest)
		}
		if len(rest) > 0 && !anyFailed(rest) {
			tables = append(tables, table{s.title, rest})
		}
		all, results = append(all, b.rows...), append(results, headlines...)
	}
	if len(results) > 0 {
		writeTable(out, resultsTitle, results)
		tables = append(tables, table{resultsTitle, results})
	}
	if o.page != "" {
		absent, err := updatePage(o.page, tables)
		if err != nil {
			return err
		}
		for _, title := range absent {
			fmt.Fprintf(log, "left out of %s, which has no such heading: %s\n", o.page, title)
		}
	}
	if o.chart != "" {
		err = os.WriteFile(o.chart, drawChart(all), 0o644)
	}
	fmt.Fprintln(log, tally(all))
	if anyFailed(all) {
		err = errors.Join(err, errors.New("some figures could not be measured; the tables say why"))
	}
	return err
}
