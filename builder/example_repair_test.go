package builder_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/sheaf/sheaf/builder"
)

func ExampleRepair() {
	ctx := context.Background()
	var packed, mended bytes.Buffer
	if _, err := builder.Pack(ctx, &packed, os.DirFS("../testdata/sample"), builder.Options{Recovery: 3}); err != nil {
		log.Fatal(err)
	}
	damaged := slices.Clone(packed.Bytes())
	clear(damaged[:1000])

	repaired, err := builder.Repair(ctx, bytes.NewReader(damaged), int64(len(damaged)), builder.RepairOptions{})
	if err != nil {
		log.Fatal(err) // such as builder.ErrBeyondRepair
	}
	_, err = repaired.Write(ctx, &mended)
	if err := errors.Join(err, repaired.Close()); err != nil {
		log.Fatal(err)
	}
	fmt.Println(repaired.Restored, "bytes restored; as packed:", bytes.Equal(mended.Bytes(), packed.Bytes()))
	// Output: 2048 bytes restored; as packed: true
}
