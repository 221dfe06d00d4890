package main

import (
	"fmt"
	"path/filepath"
	"strings"
)

// withName returns the input of this name, without which a figure is left out.
func (b *bench) withName(name string) *folder {
	found := b.named([]string{name})
	if len(found) == 0 {
		check(lacking("the folder " + name))
	}
	return found[0]
}

// extractedExactly returns an executable, once it has given the folder back.
func (b *bench) extractedExactly(f *folder, flags ...string) string {
	target, executable := filepath.Join(b.ram, "out"), b.packed(f, ".run", flags...)
	b.run(extractCommand(executable, target))
	f.expectCopy(target)
	return executable
}

// photographs measures JPEG files, beside JPEG XL's exact coding of each.
func (b *bench) photographs() {
	b.figure("photos at `best`, as an executable; came back exactly", func() row {
		f := b.withName("photos")
		r := row{unit: byteCount, value: sizeOf(b.extractedExactly(f, "--level", "best")), peer: "`cjxl --lossless_jpeg=1`"}
		for _, file := range f.files {
			out := b.fresh("photo.jxl")
			b.run(cmd(tool("cjxl"), "--quiet", "--lossless_jpeg=1", f.join(file.name), out))
			r.peerValue += sizeOf(out)
		}
		return r.within(1, 0)
	})
	for _, level := range []string{"default", "fast"} {
		b.figure(fmt.Sprintf("the same at `%s`", level), func() row {
			f := b.withName("photos")
			return compareSizes(b.extractedExactly(f, "--level", level), "`tar`", b.tar(f))
		})
	}
	b.figure("extracting at `default`", func() row {
		f := b.withName("photos")
		target := filepath.Join(b.ram, "out")
		return b.race(extractCommand(b.extractedExactly(f, "--level", "default"), target), "`tar.zst`", b.tarZstdExtract(f, target))
	})
}

// runtimes measures large programs as apps, and at the fast level. Each is packed once, since that takes long.
func (b *bench) runtimes() {
	for _, start := range []string{"node/bin/node", "jre/bin/java"} {
		name, program, _ := strings.Cut(start, "/")
		b.try(name+" as an app", func() { b.runtime(b.withName(name), program) })
	}
}

func (b *bench) runtime(f *folder, program string) {
	app, cache, target := b.fresh("app.run"), b.fresh("cache"), b.fresh("out")
	ours, theirs := b.run(b.packCommand(f, app, "--app", program)), b.run(cmd(tool("xz"), "-6", "-T1", "-c", b.tar(f)))
	b.run(cmd(b.sheaf, "extract", app, "--target", target).clearing(target))
	f.expectCopy(target)
	b.figure(f.name+" as an app: size; came back exactly", func() row {
		return row{unit: byteCount, value: sizeOf(app), peer: "`tar \\| xz -6`", peerValue: float64(len(theirs.stdout))}.within(1.12, 0)
	})
	b.figure("processor time to pack it", func() row {
		return row{unit: seconds, value: ours.cpu, peer: "`xz -6`", peerValue: theirs.cpu}.within(1, 0)
	})
	b.figure("its first start, for `--version`", func() row {
		first := command{args: []string{app, "--version"}, env: []string{"XDG_CACHE_HOME=" + cache}}.clearing(cache)
		return b.race(first, "`tar -xzf`", cmd(tool("tar"), "-xzf", b.tarGzip(f), "--one-top-level="+target).clearing(target)).within(0.5, 0)
	})

	const zstd9 = "`tar \\| zstd -9`"
	fast, peer := b.fresh("fast.run"), b.fresh("all.tar.zst")
	b.figure(f.name+": `pack --level fast`", func() row {
		return b.race(b.packCommand(f, fast, "--level", "fast"), zstd9, tarCommand(f, peer, "-I", tool("zstd")+" -9")).within(0, 1)
	})
	b.figure("its size; came back exactly", func() row {
		b.run(extractCommand(fast, target))
		f.expectCopy(target)
		return compareSizes(fast, zstd9, peer).within(0, 1)
	})
}
