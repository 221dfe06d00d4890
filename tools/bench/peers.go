package main

import (
	"bytes"
	"cmp"
	"image"
	"image/png"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
)

// packages names the Debian package of each program that the benchmark may use.
var packages = map[string]string{
	"7z": "p7zip-full", "aspell": "aspell", "chromium": "chromium", "git": "git", "grep": "grep", "gzip": "gzip", "makeself": "makeself",
	"tar": "tar", "taskset": "util-linux", "valgrind": "valgrind", "zstd": "zstd",
	"time": "time", "xz": "xz-utils", "zimdump": "zim-tools", "zimwriterfs": "zim-tools", "zip": "zip",
	"node": "nodejs", "pdftotext": "poppler-utils", "qpdf": "qpdf",
}

// lacking is why a figure is skipped, with no fault of sheaf's.
type lacking string

func (l lacking) Error() string { return "needs " + string(l) }

// tool returns the path of the first of a program's names that is installed.
func tool(names ...string) string {
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	panic(givenUp{lacking(names[0] + " (Debian: " + packages[names[0]] + ")")})
}

// peerVersions lists the installed packages, on a system that has dpkg.
func peerVersions() string {
	names := slices.Compact(slices.Sorted(maps.Values(packages)))
	// It fails if any one is missing, but still lists the rest.
	out, _ := exec.Command("dpkg-query", append([]string{"-Wf", "${Package} ${source:Upstream-Version}, "}, names...)...).Output()
	return strings.TrimSuffix(string(out), ", ")
}

func (b *bench) packCommand(f *folder, out string, flags ...string) command {
	return cmd(append([]string{b.sheaf, "pack", f.path, "-o", out}, flags...)...).clearing(out)
}

// packed returns sheaf's archive of a folder, of the kind that an extension names.
func (b *bench) packed(f *folder, extension string, flags ...string) string {
	return b.once(f.path+strings.Join(flags, " "), "packed"+extension, func(out string) { b.run(b.packCommand(f, out, flags...)) })
}

// extractCommand runs an executable archive, with no environment.
func extractCommand(executable, target string) command {
	return command{args: []string{executable, "--target", target}, env: []string{}, clears: target}
}

func tarCommand(f *folder, out string, flags ...string) command {
	return cmd(append([]string{tool("tar"), "--sort=name", "-cf", out, "-C", f.path, "."}, flags...)...).clearing(out)
}

func (b *bench) tar(f *folder) string {
	return b.once(f.path, "all.tar", func(out string) { b.run(tarCommand(f, out)) })
}

func (b *bench) tarGzip(f *folder) string {
	return b.once(f.path, "all.tar.gz", func(out string) { b.run(tarCommand(f, out, "-I", tool("gzip"))) })
}

func (b *bench) tarZstd(f *folder) string {
	return b.once(f.path, "all.tar.zst", func(out string) { b.run(cmd(tool("zstd"), "-19", "-q", "-o", out, b.tar(f))) })
}

func (b *bench) tarZstdExtract(f *folder, target string) command {
	return cmd(tool("tar"), "-I", tool("zstd"), "-xf", b.tarZstd(f), "--one-top-level="+target).clearing(target)
}

func xzCommand(path string) command { return cmd(tool("xz"), "-9e", "-T1", "-c", path) }

func (b *bench) xz(path string) string {
	return b.once(path, "all.xz", func(out string) { writeFile(out, b.run(xzCommand(path)).stdout) })
}

func (b *bench) tarXZ(f *folder) string { return b.xz(b.tar(f)) }

// prepareTarXZ makes the tar.xz of many folders on all cores, the largest first. One by one they would take minutes.
func (b *bench) prepareTarXZ(folders []*folder) {
	var group errgroup.Group
	group.SetLimit(runtime.NumCPU())
	defer func() { check(group.Wait()) }()
	for _, f := range slices.SortedFunc(slices.Values(folders), func(a, b *folder) int { return cmp.Compare(b.size, a.size) }) {
		tar := b.tar(f)
		args := xzCommand(tar).args
		b.once(tar, "all.xz", func(out string) {
			group.Go(func() error {
				compressed, err := exec.CommandContext(b.ctx, args[0], args[1:]...).Output()
				if err != nil {
					return err
				}
				return os.WriteFile(out, compressed, 0o644)
			})
		})
	}
}

// xzGrep is what searches a compressed file without sheaf.
func xzGrep(compressed string, args ...string) command {
	return shell(`xz=$1 file=$2; shift 2; "$xz" -dc "$file" | "$@"`, append([]string{tool("xz"), compressed, tool("grep")}, args...)...)
}

func (b *bench) ppmd(f *folder) string {
	return b.once(f.path, "ppmd.7z", func(out string) { b.run(cmd(tool("7z"), "a", "-m0=PPMd:mem=256m:o=32", out, b.tar(f))) })
}

// sevenZip returns 7-Zip's self-extractor.
func (b *bench) sevenZip(f *folder) string {
	return b.once(f.path, "all.sfx", func(out string) {
		b.run(cmd(tool("7z"), "a", "-sfx", "-mx=9", out, f.path+"/."))
		check(os.Chmod(out, 0o755))
	})
}

func (b *bench) sevenZipExtract(f *folder, target string) command {
	return cmd(b.sevenZip(f), "-y", "-o"+target).clearing(target)
}

func (b *bench) zip(f *folder) string {
	return b.once(f.path, "all.zip", func(out string) { b.run(shell(`cd "$1" && "$2" -9qr "$3" .`, f.path, tool("zip"), out)) })
}

// makeself takes the name of its compressor, which is gzip by default.
func (b *bench) makeself(f *folder, compressor string) string {
	return b.once(f.path, compressor+".sh", func(out string) {
		tool(compressor)
		b.run(cmd(tool("makeself"), "--quiet", "--"+compressor, f.path, out, f.name, "true"))
	})
}

// zim returns a ZIM file with no search index. Its writer wants an icon among the files.
func (b *bench) zim(f *folder) string {
	return b.once(f.path, "all.zim", func(out string) {
		const icon = "zim-icon.png"
		writer, site := tool("zimwriterfs"), b.fresh("site")
		check(os.CopyFS(site, os.DirFS(f.path)))
		var picture bytes.Buffer
		check(png.Encode(&picture, image.NewGray(image.Rect(0, 0, 48, 48))))
		writeFile(filepath.Join(site, icon), picture.Bytes())
		b.run(cmd(writer, "--withoutFTIndex", "-w", f.page(), "-I", icon, "-l", "eng", "-t", "t", "-d", "d", "-c", "c", "-p", "p", "-n", "n", site, out))
	})
}
