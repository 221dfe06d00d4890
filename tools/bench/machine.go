package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

// processor names the processor and the sizes of its caches, as far as Linux tells them.
func processor() string {
	name := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo")
	if model := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); model != nil {
		name = string(model[1])
	}
	if caches := describeCaches("/sys/devices/system/cpu/cpu0/cache"); caches != "" {
		name += " (" + caches + ")"
	}
	return name
}

// describeCaches reads the folder in which Linux lists the caches of one core.
func describeCaches(dir string) string {
	var caches []string
	indexes, _ := filepath.Glob(filepath.Join(dir, "index*"))
	for _, index := range indexes {
		read := func(name string) string {
			value, _ := os.ReadFile(filepath.Join(index, name))
			return strings.TrimSpace(string(value))
		}
		var size float64
		if _, err := fmt.Sscanf(read("size"), "%fK", &size); err != nil || read("type") == "Instruction" {
			continue
		}
		users := "a core"
		if strings.ContainsAny(read("shared_cpu_list"), "-,") {
			users = "shared"
		}
		caches = append(caches, fmt.Sprintf("L%s %s KiB %s", read("level"), count(size), users))
	}
	return strings.Join(caches, ", ")
}
