//go:build windows

// Command probe is what the tests' installers run. It reports what it was given, as JSON.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

func main() {
	switch os.Getenv("PROBE") {
	case "wait":
		interrupts := make(chan os.Signal, 1)
		signal.Notify(interrupts, os.Interrupt)
		fmt.Println(must(os.Getwd()), "waiting")
		select {
		case <-interrupts:
			fmt.Println("interrupted")
			os.Exit(9)
		case <-time.After(time.Minute):
		}
	case "hold": // keeps a.txt open until an extraction has been trying to replace it for a moment
		file := must(os.Open("a.txt"))
		fmt.Println("holding")
		for start := time.Now(); time.Since(start) < time.Minute; time.Sleep(10 * time.Millisecond) {
			if found := must(filepath.Glob(".sheaf-*.part")); len(found) > 0 && isFile(found[0]) {
				break
			}
		}
		time.Sleep(100 * time.Millisecond)
		file.Close()
	case "scan": // keeps one new file open until its input ends, as a virus scanner may
		fmt.Println("scanning")
		var held *os.File
		for start := time.Now(); held == nil; time.Sleep(time.Millisecond) {
			if found := must(filepath.Glob(".sheaf-*.part")); len(found) > 0 {
				held, _ = os.Open(found[0])
			} else if time.Since(start) > time.Minute {
				log.Fatal("no file was caught")
			}
		}
		must(io.ReadAll(os.Stdin))
		held.Close()
	case "manifest":
		module := must(windows.LoadLibraryEx(os.Args[1], 0, windows.LOAD_LIBRARY_AS_DATAFILE))
		resource := must(windows.FindResource(module, windows.CREATEPROCESS_MANIFEST_RESOURCE_ID, windows.RT_MANIFEST))
		fmt.Printf("%s", must(windows.LoadResourceData(module, resource)))
	case "version":
		size := must(windows.GetFileVersionInfoSize(os.Args[1], nil))
		info := unsafe.Pointer(&make([]byte, size)[0])
		var text *uint16
		if err := errors.Join(windows.GetFileVersionInfo(os.Args[1], 0, size, info),
			windows.VerQueryValue(info, `\StringFileInfo\040904B0\`+os.Args[2], unsafe.Pointer(&text), &size)); err != nil {
			log.Fatal(err)
		}
		fmt.Print(windows.UTF16PtrToString(text))
	case "icon": // prints the second image
		module := must(windows.LoadLibraryEx(os.Args[1], 0, windows.LOAD_LIBRARY_AS_DATAFILE))
		group := must(windows.LoadResourceData(module, must(windows.FindResource(module, windows.ResourceID(1), windows.RT_GROUP_ICON))))
		entry := group[6+14:]
		id := entry[12]
		fmt.Printf("%dx%d, %d bits: ", entry[0], entry[1], entry[6])
		fmt.Printf("%x", must(windows.LoadResourceData(module, must(windows.FindResource(module, windows.ResourceID(id), windows.RT_ICON)))))
	default:
		fmt.Printf("%s", must(json.Marshal(map[string]any{
			"Args": os.Args[1:], "Line": windows.UTF16PtrToString(windows.GetCommandLine()),
			"Folder": must(os.Getwd()), "Caller": os.Getenv("USER_PWD"), "Data": string(must(os.ReadFile(filepath.Join(os.Getenv("SHEAF_APP_DIR"), "data/a.txt")))),
			"Executable": os.Getenv("SHEAF_APP_EXE"),
		})))
		os.Exit(7)
	}
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
