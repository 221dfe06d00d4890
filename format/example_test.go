package format_test

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"log"
	"os"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
)

// sample stands for a file that holds an archive.
func sample() *bytes.Reader {
	var out bytes.Buffer
	if _, err := builder.Pack(context.Background(), &out, os.DirFS("../testdata/sample"), builder.Options{}); err != nil {
		log.Fatal(err)
	}
	return bytes.NewReader(out.Bytes())
}

func ExampleOpen() {
	file := sample()
	archive, err := format.Open(file, file.Size())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(fs.Glob(archive, "notes/*"))
	// Output: [notes/checklist.txt notes/glossary.md] <nil>
}

func ExampleArchive_ReadPage() {
	file := sample()
	archive, err := format.Open(file, file.Size())
	if err != nil {
		log.Fatal(err)
	}
	page, err := archive.ReadPage("notes/checklist.txt", 3)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", page)
	// Output:
	// Before you give it away
	//
	// - Trim the ends of the thread.
	// - Press the pamphlet overnight.
}

func ExampleArchive_Describe() {
	var packed bytes.Buffer
	_, err := builder.Pack(context.Background(), &packed, os.DirFS("../testdata/sample/notes"), builder.Options{Title: "Notes"})
	if err != nil {
		log.Fatal(err)
	}
	archive, err := format.Open(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	if err != nil {
		log.Fatal(err)
	}
	description, err := archive.Describe()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %d files, after a %s\n", description.Title, description.Files, description.Records[0].Name)
	// Output: Notes: 2 files, after a header
}
