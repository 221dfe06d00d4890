package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/sheaf/sheaf/internal/encode/cost"
)

// deliveryTargets bound sheaf's delivery over that of the best peer.
var deliveryTargets = map[string]struct{ must, goal float64 }{
	"screenshots": {1, 0.9}, "icons": {1.1, 0.9}, "photos": {1.02, 0.9}, "node": {1, 0.9}, "jre": {1, 0.9},
	"editions": {0.9, 0.8}, "pg": {0.8, 0.7}, "manpages": {0.75, 0.6}, "pdf": {0.65, 0.5},
}

// deliveryPeers are scripts that pack the folder $1, whose tar file is $2, into $3, and that extract $1 into $2.
var deliveryPeers = []struct{ name, extension, program, pack, extract string }{
	{"`tar.zst`", ".tar.zst", "zstd", `zstd -q -19 --long=27 -c "$2" >"$3"`, `exec tar -I 'zstd --long=27' -xf "$1" --one-top-level="$2"`},
	{"`tar.xz`", ".tar.xz", "xz", `xz -9 -T1 -c "$2" >"$3"`, `exec tar -xJf "$1" --one-top-level="$2"`},
	{"7-Zip", ".7z", "7z", `7z a -t7z -mx=9 "$3" "$1/."`, `exec 7z x -y -o"$2" "$1"`},
}

// delivery measures what a recipient waits for: the download and the extraction together.
func (b *bench) delivery() {
	var folders []*folder
	for _, f := range b.inputs {
		if _, hasTarget := deliveryTargets[f.name]; hasTarget || len(b.folders) > 0 {
			folders = append(folders, f)
		}
	}
	archives := b.deliveryArchives(folders)
	for i, f := range folders {
		b.try(f.name, func() { b.add(b.deliveryOf(f, archives[i])) })
	}
}

func (b *bench) deliveryOf(f *folder, theirs []string) row {
	target := filepath.Join(b.ram, "out")
	timer := func(c command) func() float64 { return func() float64 { return b.run(c).seconds } }
	archives := append([]string{b.exactExecutable(f)}, theirs...)
	timers := []func() float64{timer(extractCommand(archives[0], target))}
	for i, peer := range deliveryPeers {
		timers = append(timers, timer(shell(peer.extract, theirs[i], target).clearing(target)))
	}
	times := b.medians(timers...)
	total := func(i int) float64 { return sizeOf(archives[i])/cost.BytesPerSecond + times[i] }
	describe := func(name string, i int) string {
		return fmt.Sprintf("%s: %.2f MB and %.2f s", name, sizeOf(archives[i])/1e6, times[i])
	}
	best := 1
	for i := 2; i < len(archives); i++ {
		if total(i) < total(best) {
			best = i
		}
	}
	r := row{figure: describe(f.name, 0), unit: seconds, value: total(0), peer: describe(deliveryPeers[best-1].name, best), peerValue: total(best)}
	return r.within(deliveryTargets[f.name].must, deliveryTargets[f.name].goal)
}

// deliveryArchives returns each peer's archive of each folder. Those take minutes, so they are made on all cores, and kept
// for the next run if there is a folder for that.
func (b *bench) deliveryArchives(folders []*folder) (archives [][]string) {
	kept := b.peers
	if kept == "" {
		kept = b.fresh("peers")
	}
	kept = must(filepath.Abs(kept))
	check(os.MkdirAll(kept, 0o755))
	var group errgroup.Group
	group.SetLimit(runtime.NumCPU())
	defer func() { check(group.Wait()) }()
	for _, f := range folders {
		tar := b.tar(f)
		digest := sha256.Sum256(must(os.ReadFile(tar)))
		var paths []string
		for _, peer := range deliveryPeers {
			tool(peer.program)
			path := filepath.Join(kept, fmt.Sprintf("%s-%x%s", f.name, digest[:8], peer.extension))
			paths = append(paths, path)
			if _, err := os.Stat(path); err == nil {
				continue
			}
			group.Go(func() error {
				script := `rm -f "$3" && ` + peer.pack + ` && mv "$3" "$4"`
				return exec.CommandContext(b.ctx, "sh", "-c", script, "sh", f.path, tar, path+".part", path).Run()
			})
		}
		archives = append(archives, paths)
	}
	return archives
}
