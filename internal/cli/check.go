package cli

import (
	"github.com/spf13/cobra"
	"golang.org/x/crypto/ssh"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/repair"
)

func (a *app) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check ARCHIVE",
		Short: "Verify every checksum and decode every file",
		Long: `Verify every checksum and decode every file, without writing anything.

Checksums find damage. To learn who made an archive, check its signature with --key.
If a damaged archive has recovery data, this says whether 'sheaf repair' can restore it.`,
		Example: "  sheaf check docs.run\n  sheaf check docs.run --key author.pub",
		Args:    needArgs(false, "ARCHIVE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			err := a.withArchive(cmd, args[0], func(opened *archive.Archive) error {
				defer a.startProgress("checking")()
				a.progress.set(0, opened.Container().Size)
				if err := opened.Check(cmd.Context(), a.progress.add); err != nil {
					return err
				}
				if err := repair.CheckExtractor(cmd.Context(), opened.File()); err != nil {
					return err
				}
				verdict := "intact, " + count(opened.Container().Size, "byte")
				if a.trust.by != nil {
					verdict += ", signed by " + ssh.FingerprintSHA256(a.trust.by)
				}
				a.conclude("%s: %s", args[0], verdict)
				return nil
			})
			return a.withRepairHint(cmd.Context(), err, args[0])
		},
	}
	a.addQuietFlag(cmd)
	return cmd
}
