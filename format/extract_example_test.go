//go:build linux || darwin || windows

package format_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/sheaf/sheaf/format"
)

func ExampleArchive_Extract() {
	file := sample()
	archive, err := format.Open(file, file.Size())
	if err != nil {
		panic(err)
	}
	folder, err := os.MkdirTemp("", "notes")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(folder) //nolint:errcheck // a temporary folder

	options := format.ExtractOptions{Names: []string{"notes"}}
	written, err := archive.Extract(context.Background(), folder, options)
	fmt.Println(written.Files, "files,", err)

	// Nothing is replaced unless the options say so.
	_, err = archive.Extract(context.Background(), folder, options)
	if failed, ok := errors.AsType[*format.ExtractError](err); ok {
		for _, name := range failed.LeftOut {
			fmt.Println(name)
		}
	}
	// Output:
	// 2 files, <nil>
	// extract notes/checklist.txt: it exists already
	// extract notes/glossary.md: it exists already
}

func ExampleSalvage() {
	whole, err := io.ReadAll(sample())
	if err != nil {
		panic(err)
	}
	file := bytes.NewReader(whole[:len(whole)-8]) // a download that stopped just short
	_, err = format.Open(file, file.Size())
	fmt.Println("damaged:", errors.Is(err, format.ErrDamaged))

	saved, err := format.Salvage(context.Background(), file, file.Size(), format.SalvageOptions{})
	if err != nil {
		panic(err)
	}
	folder, err := os.MkdirTemp("", "rescued")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(folder) //nolint:errcheck // a temporary folder
	written, err := saved.Extract(context.Background(), folder, format.ExtractOptions{Names: []string{"notes"}})
	fmt.Println(len(saved.Losses), "losses,", written.Files, "files,", err)
	// Output:
	// damaged: true
	// 0 losses, 2 files, <nil>
}
