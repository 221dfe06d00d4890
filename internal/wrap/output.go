// Package wrap is the builder's last stage. It makes an output of a container: it adds parity, encrypts,
// and joins the extractor or the web reader. Its subpackages know the files of each system.
package wrap

import (
	"errors"
	"fmt"
	"math"

	"golang.org/x/crypto/ssh"

	"github.com/sheaf/sheaf/internal/encode/ageenc"
	"github.com/sheaf/sheaf/internal/wrap/exe"
	"github.com/sheaf/sheaf/internal/wrap/htmlfile"
)

// The targets that are no executable. Any other is spelled as in "windows/amd64".
const (
	Bare = "none"
	HTML = "html"
)

// Output describes all of a file that is not its container.
type Output struct {
	Target string
	// Look is for a Windows executable.
	Look exe.Look
	// Recovery is the size of the recovery data, in percent.
	Recovery   float64
	Passphrase string
	// Signer is nil for an output without a signature.
	Signer ssh.Signer
	// TempDir is where a large output waits while it is made.
	TempDir string
}

// IsExecutable reports whether the target is one.
func (o Output) IsExecutable() bool { return o.Target != Bare && o.Target != HTML }

// Check refuses what is wrong whatever the container.
func (o Output) Check() error {
	if math.IsNaN(o.Recovery) || o.Recovery < 0 || o.Recovery > 100 {
		return errors.New("the recovery data is a percentage from 0 to 100")
	}
	if err := o.CheckRoomForRecovery(); err != nil && o.Recovery > 0 {
		return err
	}
	if o.Passphrase != "" {
		return ageenc.CheckPassphrase(o.Passphrase)
	}
	return nil
}

// CheckRoomForRecovery says why this kind of output cannot have recovery data, if it cannot.
func (o Output) CheckRoomForRecovery() error {
	if o.Passphrase != "" && o.Target == Bare {
		return errors.New("an encrypted bare archive cannot have recovery data: it is an age file, which allows nothing after its end. " +
			"An executable or an HTML file can have both")
	}
	return nil
}

// MaxSize returns the size of the largest container that the target can carry.
func (o Output) MaxSize() int64 {
	switch o.Target {
	case Bare:
		return math.MaxInt64
	case HTML:
		return htmlfile.MaxSize
	}
	return exe.MaxSize(o.Target)
}

// Fits refuses a container that is sure to take at least size bytes, if the target cannot carry that.
func (o Output) Fits(size int64) error {
	if limit := o.MaxSize(); size > limit {
		return fmt.Errorf("an archive for %s holds at most %d MiB, and this one would be larger: a bare or Linux one has no such limit",
			o.Target, limit>>20)
	}
	return nil
}
