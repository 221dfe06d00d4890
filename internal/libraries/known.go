package libraries

import (
	"path"
	"slices"
	"strings"
)

// glibcCompanions must be of the same build as libc. No header need name them: libc loads those for users and hosts by
// itself, and a driver or a plugin of the host's would otherwise bring in the host's. Since 2.34 most are nearly empty.
var glibcCompanions = []string{
	"libc.so.6", "libm.so.6", "libpthread.so.0", "libdl.so.2", "librt.so.1", "libutil.so.1", "libanl.so.1", "libresolv.so.2",
	"libnss_files.so.2", "libnss_dns.so.2", "libnss_compat.so.2",
}

// unwinder is what glibc loads to end or cancel a thread, and it aborts without it.
const unwinder = "libgcc_s.so.1"

// charsetUsers are the symbols by which a program can come to need glibc's charset modules. The second calls any function.
var charsetUsers = []string{"iconv_open", "ffi_call"}

// Charsets is the name that asks for the charset modules where no such symbol does.
const Charsets = "gconv"

func isMusl(loader string) bool { return strings.HasPrefix(path.Base(loader), "ld-musl-") }

// isMuslPart reports whether musl's loader is itself the library of this name.
func isMuslPart(name string) bool {
	stem, _, _ := strings.Cut(name, ".")
	return isMusl(name) || slices.Contains([]string{"libc", "libm", "libpthread", "libdl", "librt", "libutil", "libxnet"}, stem)
}

func isGlibcPart(name string) bool {
	return strings.HasPrefix(name, "ld-linux") || name == "libmvec.so.1" || slices.Contains(glibcCompanions, name)
}

// isForOtherLibc tells the plugins that a package ships for the other kind of Linux.
func isForOtherLibc(loader string, needed []string) bool {
	if isMusl(loader) {
		return slices.Contains(needed, "libc.so.6")
	}
	return slices.ContainsFunc(needed, func(name string) bool { return name == "libc.so" || strings.HasPrefix(name, "libc.musl-") })
}

// driverGlobs match the libraries that must suit the host's graphics card and its kernel, and those that find them.
var driverGlobs = []string{
	"libGL.so*", "libGLX.so*", "libGLX_*", "libEGL.so*", "libEGL_*", "libGLESv[12]*", "libOpenGL.so*", "libGLdispatch.so*", "libglapi.so*",
	"libgbm.so*", "libdrm.so*", "libdrm_*", "libgallium*", "libvulkan.so*", "libvulkan_*", "libva.so*", "libva-*", "libvdpau.so*",
	"libcuda.so*", "libnvcuvid.so*", "libnvidia-*",
}

func isDriver(name string) bool {
	return slices.ContainsFunc(driverGlobs, func(glob string) bool {
		matched, _ := path.Match(glob, name)
		return matched
	})
}
