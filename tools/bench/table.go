package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
)

const (
	kib = 1 << 10
	mib = 1 << 20
)

// unit spells a figure.
type unit func(float64) string

func count(n float64) string     { return humanize.Comma(int64(math.Round(n))) }
func byteCount(n float64) string { return count(n) + " B" }
func mebibytes(n float64) string { return count(n/mib) + " MiB" }
func bitCount(n float64) string  { return fmt.Sprintf("%.2f bits", n) }
func percent(n float64) string   { return fmt.Sprintf("%.3g%%", 100*n) }
func fraction(n float64) string  { return fmt.Sprintf("%.3f", n) }

func seconds(n float64) string {
	if n < 1 {
		return fmt.Sprintf("%.1f ms", 1000*n)
	}
	return fmt.Sprintf("%.2f s", n)
}

// row is one figure of sheaf's, where less is better, and perhaps a peer's.
type row struct {
	figure           string
	unit             unit
	value, peerValue float64
	peer             string
	cpu, peerCPU     float64 // the processor times of a timed process, or zero
	// must and goal bound the ratio, or the value if absolute is set. Zero means that there is no such target.
	// The log names a figure that is over either.
	must, goal float64
	absolute   bool
	problem    error

	panel *panel // of the chart, if the row is drawn
	label string // there

	headlineLabel string // in the table of results, if the row belongs there
}

func compareSizes(ours, peer, theirs string) row {
	return row{unit: byteCount, value: sizeOf(ours), peer: peer, peerValue: sizeOf(theirs)}
}

// within sets targets for the ratio.
func (r row) within(must, goal float64) row {
	r.must, r.goal = must, goal
	return r
}

// atMost sets targets for the value.
func (r row) atMost(must, goal float64) row {
	r.absolute = true
	return r.within(must, goal)
}

func (r row) drawn(p *panel, label string) row {
	r.panel, r.label = p, label
	return r
}

// headline moves a row from its section's table to the table of results, where its label must explain itself.
func (r row) headline(label string) row {
	r.headlineLabel = label
	return r
}

// headlineIf is headline, for the one input of several that the results show.
func (r row) headlineIf(isShown bool, label string) row {
	if isShown {
		return r.headline(label)
	}
	return r
}

func (r row) ratio() float64 { return r.value / r.peerValue }

type verdict string

const (
	met       verdict = "met"
	shortfall verdict = "short of goal"
	missed    verdict = "missed"
	skipped   verdict = "skipped"
	failed    verdict = "**failed**"
)

func (r row) verdict() verdict {
	judged := r.ratio()
	if r.absolute {
		judged = r.value
	}
	switch {
	case errors.As(r.problem, new(lacking)):
		return skipped
	case r.problem != nil:
		return failed
	case r.must > 0 && !(judged <= r.must): // so that NaN misses
		return missed
	case r.goal > 0 && judged > r.goal:
		return shortfall
	}
	return met
}

// shortOf says how a row stands against a target that it has not reached.
func (r row) shortOf(bound float64) string {
	if r.absolute {
		return fmt.Sprintf("%s is %s, over %s", r.figure, r.unit(r.value), r.unit(bound))
	}
	return fmt.Sprintf("%s is %s of %s, over %.3g", r.figure, fraction(r.ratio()), r.peer, bound)
}

func (r row) cells() []string {
	if r.problem != nil {
		return []string{r.figure, "", fmt.Sprintf("%s: %v", r.verdict(), r.problem), "", ""}
	}
	var peerValue, ratio string
	if r.peer != "" {
		peerValue = r.unit(r.peerValue)
	}
	if r.peerValue > 0 {
		ratio = fraction(r.ratio())
	}
	return []string{r.figure, r.unit(r.value), r.peer, peerValue, ratio}
}

// cpuCell returns sheaf's processor time, and its ratio to the peer's.
func (r row) cpuCell() string {
	switch {
	case r.cpu == 0:
		return ""
	case r.peerCPU == 0:
		return seconds(r.cpu)
	}
	return fmt.Sprintf("%s (%s)", seconds(r.cpu), fraction(r.cpu/r.peerCPU))
}

var cellEscaper = strings.NewReplacer("|", `\|`, "\n", " ", "<", `\<`)

func writeTable(w io.Writer, title string, rows []row) {
	fmt.Fprintf(w, "\n## %s\n\n%s\n", title, strings.Join(tableLines(rows), "\n"))
}

func tableLines(rows []row) []string {
	heads, rule := "| Figure | sheaf | Peer | Peer's figure | Ratio |", "|---|--:|---|--:|--:|"
	timed := slices.ContainsFunc(rows, func(r row) bool { return r.cpu > 0 })
	if timed {
		heads += " Processor time (ratio) |"
		rule += "--:|"
	}
	lines := []string{heads, rule}
	for _, r := range rows {
		cells := r.cells()
		if timed {
			cells = append(cells, r.cpuCell())
		}
		for i, cell := range cells {
			cells[i] = cellEscaper.Replace(cell)
		}
		lines = append(lines, "| "+strings.Join(cells, " | ")+" |")
	}
	return lines
}

// tally names the figures that missed their targets, and sums up the run. It is for the log: the tables hold only figures.
func tally(rows []row) string {
	var log strings.Builder
	counts := map[verdict]int{}
	for _, r := range rows {
		counts[r.verdict()]++
		switch r.verdict() {
		case missed:
			fmt.Fprintln(&log, "missed:", r.shortOf(r.must))
		case shortfall:
			fmt.Fprintln(&log, "short of its goal:", r.shortOf(r.goal))
		}
	}
	fmt.Fprintf(&log, "%d figures: %d missed their targets, %d failed, %d skipped", len(rows), counts[missed], counts[failed], counts[skipped])
	return log.String()
}

func anyFailed(rows []row) bool {
	return slices.ContainsFunc(rows, func(r row) bool { return r.verdict() == failed })
}
