//go:build windows

// Command probe is what the tests' installers run. It reports what it was given, as JSON.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"time"

	"golang.org/x/sys/windows"
)

func main() {
	switch os.Getenv("PROBE") {
	case "wait":
		fmt.Println(must(os.Getwd()), "waiting")
		time.Sleep(time.Minute)
	case "manifest":
		module := must(windows.LoadLibraryEx(os.Args[1], 0, windows.LOAD_LIBRARY_AS_DATAFILE))
		resource := must(windows.FindResource(module, windows.CREATEPROCESS_MANIFEST_RESOURCE_ID, windows.RT_MANIFEST))
		fmt.Printf("%s", must(windows.LoadResourceData(module, resource)))
	default:
		fmt.Printf("%s", must(json.Marshal(map[string]any{
			"Args": os.Args[1:], "Line": windows.UTF16PtrToString(windows.GetCommandLine()),
			"Folder": must(os.Getwd()), "Caller": os.Getenv("USER_PWD"), "Data": string(must(os.ReadFile("data/a.txt"))),
		})))
		os.Exit(7)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
