package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"

	"github.com/sheaf/sheaf/internal/testkit/stubsource"
)

// write puts stubs and their stamps into the checkout. When all have been built, it removes any others.
func write(_ io.Writer, t *toolchain, stubs []result) error {
	stamps := stubsource.ReadStamps(t.checkout())
	if len(stubs) == len(targets()) {
		clear(stamps)
		if err := errors.Join(os.RemoveAll(t.path(stubsource.Folder)), os.Mkdir(t.path(stubsource.Folder), 0o755)); err != nil {
			return err
		}
	}
	for _, s := range stubs {
		if err := os.WriteFile(t.path(path.Join(stubsource.Folder, s.name)), s.file, 0o644); err != nil {
			return err
		}
		stamps[s.name] = stubsource.Stamp(s.source, s.file)
	}
	return os.WriteFile(t.path(stubsource.StampFile), stamps.Text(), 0o644)
}

// compare fails for each stub that is not what the checkout has.
func compare(_ io.Writer, t *toolchain, stubs []result) error {
	var failures []error
	for _, s := range stubs {
		committed, err := fs.ReadFile(t.checkout(), path.Join(stubsource.Folder, s.name))
		if err == nil && !bytes.Equal(committed, s.file) {
			err = fmt.Errorf("%s differs from its source: run go run ./tools/stubbuild", s.name)
		}
		failures = append(failures, err)
	}
	return errors.Join(failures...)
}
