package builder

import (
	"context"
	"errors"
	"io"

	"github.com/sheaf/sheaf/internal/archive/repair"
	"github.com/sheaf/sheaf/internal/wrap"
)

// The errors of [Repair], for [errors.Is].
var (
	// ErrNoRecovery says that an archive was packed without [Options.Recovery], or has lost all of that data.
	ErrNoRecovery = repair.ErrNoRecovery
	// ErrBeyondRepair says that more is lost than the recovery data can restore.
	ErrBeyondRepair = repair.ErrBeyondRepair
)

// RepairOptions are those of [Repair].
type RepairOptions struct {
	// TempDir is where many restored blocks wait. It defaults to the system's temporary folder.
	TempDir string
}

// Repaired is an archive that has been restored and has passed its hash. It must be closed.
type Repaired struct {
	// Restored is the size of the blocks that were lost, in bytes. The recovery data's own do not count.
	Restored int64
	// Executable says that the file needs permission to run.
	Executable bool

	mended *repair.Mended
	output wrap.Mended
}

// Repair restores a damaged archive of any target from its recovery data. An encrypted one needs no passphrase.
// It writes nothing yet, so it also tells whether a repair would work. The result reads r until it is closed.
func Repair(ctx context.Context, r io.ReaderAt, size int64, options RepairOptions) (*Repaired, error) {
	mended, err := repair.Mend(ctx, r, size, options.TempDir)
	if err != nil {
		return nil, err
	}
	output, err := wrap.NewMended(mended, io.NewSectionReader(r, 0, size), options.TempDir)
	if err != nil {
		return nil, errors.Join(err, mended.Close())
	}
	return &Repaired{Restored: mended.DamagedBytes(), Executable: output.IsExecutable(), mended: mended, output: output}, nil
}

// Write writes the very bytes that were packed, and returns their number. A signature that was added later is not among them,
// nor that of [Options.Signer] if it was itself damaged.
func (r *Repaired) Write(ctx context.Context, w io.Writer) (int64, error) {
	return r.output.Write(ctx, w)
}

// Close frees the restored blocks.
func (r *Repaired) Close() error { return r.mended.Close() }
