package signature_test

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"fmt"
	"io/fs"
	"log"
	"testing/fstest"

	"golang.org/x/crypto/ssh"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/signature"
)

func ExampleVerify() {
	ctx := context.Background()
	_, private, _ := ed25519.GenerateKey(nil)
	signer, err := ssh.NewSignerFromKey(private)
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	files := fstest.MapFS{"note.txt": {Data: []byte("From the author.\n")}}
	if _, err := builder.Pack(ctx, &file, files, builder.Options{Target: builder.HTML, Signer: signer}); err != nil {
		log.Fatal(err)
	}

	size := int64(file.Len())
	verified, _, err := signature.Verify(ctx, bytes.NewReader(file.Bytes()), size, []ssh.PublicKey{signer.PublicKey()})
	if err != nil {
		log.Fatal(err)
	}
	archive, err := format.Open(verified, size)
	if err != nil {
		log.Fatal(err)
	}
	note, _ := fs.ReadFile(archive, "note.txt")
	fmt.Printf("%s", note)
	// Output: From the author.
}
