package remote_test

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"testing/fstest"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/remote"
)

// host stands for any web server that has an archive among its files.
func host() *httptest.Server {
	var packed bytes.Buffer
	if _, err := builder.Pack(context.Background(), &packed, os.DirFS("../testdata/sample"), builder.Options{}); err != nil {
		log.Fatal(err)
	}
	return httptest.NewServer(http.FileServerFS(fstest.MapFS{"manual.sheaf": {Data: packed.Bytes()}}))
}

func ExampleOpen() {
	server := host()
	defer server.Close()

	file, err := remote.Open(context.Background(), server.URL+"/manual.sheaf", remote.Options{})
	if err != nil {
		panic(err)
	}
	defer file.Close() //nolint:errcheck // only read
	archive, err := format.Open(file, file.Size())
	if err != nil {
		panic(err)
	}
	fmt.Println(fs.Glob(archive, "notes/*"))
	// Output: [notes/checklist.txt notes/glossary.md] <nil>
}
