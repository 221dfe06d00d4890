package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strconv"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive/remote"
	"github.com/sheaf/sheaf/internal/decode/agefile"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/signature"
)

const salvageHint = "'sheaf extract --salvage' writes what is still intact"

func (a *app) repairCommand() *cobra.Command {
	var o output
	cmd := &cobra.Command{
		Use:   "repair ARCHIVE -o OUT",
		Short: "Restore a damaged archive from its recovery data",
		Long: `Restore a damaged archive from the recovery data that 'sheaf pack --recovery' gave it.

OUT gets the very bytes that were packed, or is not written at all. A signature that was added later is not among them,
nor one that was itself damaged.`,
		Example: `  sheaf pack docs -o docs.run --recovery 3
  sheaf repair docs.run -o mended.run`,
		Args: needArgs(false, "ARCHIVE"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.repair(cmd.Context(), args[0], &o) },
	}
	cmd.Flags().StringVarP(&o.name, "output", "o", "", "write to `OUT`, or with - to standard output")
	a.addQuietFlag(cmd)
	return cmd
}

func (a *app) repair(ctx context.Context, name string, o *output) error {
	if o.name == "" {
		return usagef("missing -o OUT")
	}
	if err := refuseSame(o.name, name); err != nil {
		return err
	}
	src, size, err := a.openUnverified(ctx, name)
	if err != nil {
		return err
	}
	defer src.Close() //nolint:errcheck // only read
	mended, err := builder.Repair(ctx, src, size, builder.RepairOptions{TempDir: o.tempDir()})
	if errors.Is(err, builder.ErrNoRecovery) || errors.Is(err, builder.ErrBeyondRepair) {
		return withHint(fmt.Errorf("%s: cannot be repaired: %w", name, err), salvageHint)
	} else if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	defer mended.Close() //nolint:errcheck // a temporary file
	mode := fs.FileMode(0o666)
	if mended.Executable {
		mode = 0o777
	}
	var written int64
	err = a.writeFile(ctx, o.name, mode, func(ctx context.Context, w io.Writer) (err error) {
		written, err = a.writeRepaired(ctx, w, mended, name, o.tempDir())
		return err
	})
	if err != nil {
		return err
	}
	if added := size - written; added > 0 {
		a.warn(o.name + ": lacks " + count(added, "byte") + " that came after packing; if those were a signature, sign it again")
	}
	if n := mended.Restored; n > 0 {
		a.conclude("%s: as it was packed; restored blocks of %s in all", o.name, count(n, "byte"))
	} else {
		a.conclude("%s: as it was packed; no block before the recovery data had to be restored", o.name)
	}
	return nil
}

// writeRepaired checks the result against --key first, since the damaged file could not pass.
func (a *app) writeRepaired(ctx context.Context, w io.Writer, mended *builder.Repaired, name, tempDir string) (_ int64, err error) {
	if !a.trust.isAsked() {
		return mended.Write(ctx, w)
	}
	held := &scratch.Buffer{Folder: tempDir}
	defer func() { err = errors.Join(err, held.Close()) }()
	if _, err := mended.Write(ctx, held); err != nil {
		return 0, err
	}
	if _, _, err := a.trust.verify(ctx, name+", repaired", held.Reader(), held.Size()); err != nil {
		return 0, err
	}
	return io.Copy(w, held.Reader())
}

// withRepairHint tries a repair of an archive that has failed its check, and adds to the failure what came of that.
// Damage can make a file look like no archive, or like one of a later version, so any of those is worth the try.
func (a *app) withRepairHint(ctx context.Context, failure error, name string) error {
	var kind fault.Text
	info, err := os.Stat(name)
	canBeReadAgain := err == nil && isFile(info) || remote.IsURL(name)
	isDamage := errors.As(failure, &kind) || errors.Is(failure, signature.ErrBroken) || errors.Is(failure, syscall.EIO)
	if !isDamage || !canBeReadAgain {
		return failure
	}
	src, size, err := a.openUnverified(ctx, name)
	if err != nil {
		return failure
	}
	defer src.Close() //nolint:errcheck // only read
	cause := failure
	if hinted := new(hintError); errors.As(failure, hinted) {
		cause = hinted.error
	}
	switch mended, err := builder.Repair(ctx, src, size, builder.RepairOptions{}); {
	case err == nil:
		defer mended.Close() //nolint:errcheck // a temporary file
		// These are mostly what they seem, and only sometimes the work of damage.
		mayBeIntact := kind == fault.Unsupported || kind == agefile.ErrNoPassphrase || kind == agefile.ErrWrongPassphrase ||
			errors.Is(failure, signature.ErrBroken)
		if mayBeIntact && mended.Restored == 0 {
			return failure
		}
		return withHint(cause, "its recovery data can mend that: sheaf repair ARCHIVE -o OUT")
	case errors.Is(err, builder.ErrBeyondRepair):
		return withHint(cause, builder.ErrBeyondRepair.Error()+"; "+salvageHint)
	}
	return failure
}

// percentage is a flag's value, which may end in "%".
type percentage float64

func (p *percentage) Set(text string) error {
	value, err := strconv.ParseFloat(strings.TrimSuffix(text, "%"), 64)
	if err != nil {
		return errors.New("it is a number, such as 3")
	}
	*p = percentage(value)
	return nil
}

func (p *percentage) String() string { return strconv.FormatFloat(float64(*p), 'g', -1, 64) }

func (*percentage) Type() string { return "percentage" }
