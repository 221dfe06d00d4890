package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const tarZstdPeer = "`tar -x` of a `tar.zst`, level 19"

// decodingInputs returns a text in HTML and one in plain words, where there are both.
func (b *bench) decodingInputs() []*folder {
	return slices.Compact([]*folder{b.focus(), b.preferred("pysrc", texts)})
}

// decoding measures each way to open an executable, beside the quickest peer for it.
func (b *bench) decoding() {
	for _, f := range b.decodingInputs() {
		ours := func(args ...string) command { return cmd(append([]string{b.packed(f, ".run")}, args...)...) }
		old := func(args ...string) command { return cmd(append([]string{b.releasePacked(f, ".run")}, args...)...) }
		drawn := func(r row, label string) row {
			if f == b.focus() {
				return r.drawn(speedPanel, label)
			}
			return r
		}

		b.releaseFigure(f.name+": `--check`", func() row { return b.race(ours("--check"), releasePeer, old("--check")).within(0.75, 0) })
		b.figure(f.name+": `--check`", func() row {
			return drawn(b.race(ours("--check"), "`xz -t`", b.xzTest(f)).within(0, 0.25), "Check it")
		})
		b.releaseFigure(f.name+": `--check` on one core", func() row {
			return b.race(onOneCore(ours("--check")), releasePeer, onOneCore(old("--check"))).within(0.7, 0)
		})
		b.figure(f.name+": `--check` on one core", func() row {
			return b.race(onOneCore(ours("--check")), "`xz -t`", onOneCore(b.xzTest(f)))
		})

		out := filepath.Join(b.ram, "out")
		extraction := func(peer string, theirs command) row {
			extract := extractCommand(b.packed(f, ".run"), out)
			for _, c := range []command{extract, theirs} {
				b.run(c)
				f.expectCopy(out)
			}
			return b.race(extract, peer, theirs)
		}
		label := f.name + ": extract all, to a RAM disk"
		b.releaseFigure(label, func() row {
			return extraction(releasePeer, extractCommand(b.releasePacked(f, ".run"), out)).within(0.8, 0)
		})
		b.figure(label, func() row {
			return drawn(extraction(tarZstdPeer, b.tarZstdExtract(f, out)).within(0, 1), "Extract "+f.title()).
				headlineIf(f == b.focus(), f.name+": extract all")
		})
		b.figure(label, func() row { return drawn(extraction("7-Zip SFX", b.sevenZipExtract(f, out)), "Extract "+f.title()) })

		label = f.name + ": `--cat " + f.page() + "`"
		b.releaseFigure(label, func() row {
			b.expectOutput(ours("--cat", f.page()), f.join(f.page()))
			return b.race(ours("--cat", f.page()), releasePeer, old("--cat", f.page())).within(0.8, 0)
		})
		b.figure(label, func() row {
			theirs := cmd(tool("zimdump"), "show", "--url="+f.page(), b.zim(f))
			expect(len(b.run(theirs).stdout) > 0, "zimdump did not find the page")
			return drawn(b.race(ours("--cat", f.page()), "`zimdump`", theirs).within(0, 0.3), "Open one page").
				headlineIf(f == b.focus(), f.name+": print one page")
		})

		label = f.name + ": size of the container"
		b.releaseFigure(label, func() row {
			size, oldSize := b.info(b.packed(f, ".run")).Container, b.info(b.releasePacked(f, ".run")).Container
			return row{unit: byteCount, value: size, peer: releasePeer, peerValue: oldSize}.within(1.02, 1)
		})
		b.figure(label, func() row { return compareSizes(b.packed(f, ".sheaf"), "`tar.zst`, level 19", b.tarZstd(f)) })
	}
}

// onOneCore keeps a command to the first core that the benchmark may use.
func onOneCore(c command) command {
	status, _ := os.ReadFile("/proc/self/status")
	first := regexp.MustCompile(`Cpus_allowed_list:\s*(\d+)`).FindSubmatch(status)
	if first == nil {
		check(lacking("Linux's /proc"))
	}
	c.args = append([]string{tool("taskset"), "-c", string(first[1])}, c.args...)
	return c
}

// caches counts the work of a check on simulated processors, which gives the same figures on any machine.
func (b *bench) caches() {
	for _, f := range b.decodingInputs() {
		b.try(f.name+": `--check` under cachegrind", func() {
			for i, size := range []int{512 * kib, 2 * mib} {
				instructions, misses := b.simulate(b.packed(f, ".run"), size)
				oldInstructions, oldMisses := b.simulate(b.releasePacked(f, ".run"), size)
				if i == 0 {
					b.add(row{figure: f.name + ": instructions of `--check` on one core", unit: count,
						value: instructions, peer: releasePeer, peerValue: oldInstructions})
				}
				b.add(row{figure: "its misses in a cache of " + count(float64(size/kib)) + " KiB", unit: count,
					value: misses, peer: releasePeer, peerValue: oldMisses})
			}
		})
	}
}

// simulate checks an executable archive under cachegrind, with a last-level cache of so many bytes.
func (b *bench) simulate(archive string, cache int) (instructions, misses float64) {
	report := filepath.Join(b.ram, "cachegrind")
	b.run(onOneCore(cmd(tool("valgrind"), "--tool=cachegrind", "--cache-sim=yes", "--I1=32768,8,64", "--D1=32768,8,64",
		"--LL="+strconv.Itoa(cache)+",8,64", "--cachegrind-out-file="+report, archive, "--check")))
	var events, totals []string
	for line := range strings.Lines(string(must(os.ReadFile(report)))) {
		switch key, rest, _ := strings.Cut(line, ":"); key {
		case "events":
			events = strings.Fields(rest)
		case "summary":
			totals = strings.Fields(rest)
		}
	}
	total := func(event string) float64 {
		i := slices.Index(events, event)
		expect(i >= 0 && i < len(totals), "cachegrind did not count %s", event)
		return must(strconv.ParseFloat(totals[i], 64))
	}
	return total("Ir"), total("DLmr") + total("DLmw")
}
