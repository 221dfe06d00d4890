package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
)

// interruptible returns a context that a signal ends, so that the work can clean up. A second signal kills.
func interruptible(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(parent, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

// writeFile gives name its new content only once write has succeeded. The name "-" is standard output.
func (a *app) writeFile(ctx context.Context, name string, mode fs.FileMode, write func(context.Context, io.Writer) error) error {
	if err := refuseSame(name, a.baseName); err != nil {
		return err
	}
	ctx, stop := interruptible(ctx)
	defer stop()
	switch info, err := os.Stat(name); {
	case name == "":
		return usagef("missing -o OUT")
	case name == "-" && isTerminal(os.Stdout):
		return usagef("standard output is a terminal: redirect it, or name a file with -o")
	case name == "-":
		return write(ctx, os.Stdout)
	case err != nil:
	case info.IsDir():
		return fmt.Errorf("%s: is a folder, and -o names the file to write", name)
	case !isFile(info):
		f, err := os.OpenFile(name, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(ctx, f), f.Close())
	default:
		mode = asPrivateAs(info.Mode(), mode)
	}
	for _, leftover := range removeLeftovers(filepath.Dir(behindLinks(name))) {
		a.warn(leftover + ": removed, as a run that was killed had left it")
	}
	return replaceFile(name, mode, func(f *os.File) error { return write(ctx, f) })
}

// asPrivateAs takes from mode the group and the others, where they had no access to the older file.
func asPrivateAs(older, mode fs.FileMode) fs.FileMode {
	for _, class := range []fs.FileMode{0o070, 0o007} {
		if older&class == 0 {
			mode &^= class
		}
	}
	return mode
}

func replaceFile(name string, mode fs.FileMode, write func(*os.File) error) error {
	final := behindLinks(name)
	temporary := filepath.Join(filepath.Dir(final), temporaryName())
	f, release, err := createClaimed(temporary, mode)
	if err == nil {
		defer release()
		// Without the sync, a crash could leave an empty file where an older archive was.
		if err = write(f); err == nil && exists(final) {
			err = f.Sync()
		}
		if err = errors.Join(err, f.Close()); err == nil {
			err = os.Rename(temporary, final)
		}
		if err != nil {
			err = errors.Join(err, os.Remove(temporary))
		}
	}
	if failed := new(fs.PathError); errors.As(err, &failed) && failed.Path == temporary {
		failed.Path = name
	}
	return err
}

func exists(name string) bool {
	_, err := os.Lstat(name)
	return err == nil
}

// refuseSame guards against an output that would replace one of the inputs.
func refuseSame(output string, inputs ...string) error {
	out, err := os.Stat(output)
	if err != nil || !isFile(out) {
		return nil
	}
	for _, input := range inputs {
		if in, err := os.Stat(input); err == nil && os.SameFile(in, out) {
			return usagef("%s is both an input and the output: give -o another name", output)
		}
	}
	return nil
}

// behindLinks returns the name of the file that writing to name replaces.
func behindLinks(name string) string {
	if final, err := filepath.EvalSymlinks(name); err == nil {
		return final
	}
	return name
}
