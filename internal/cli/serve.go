package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strconv"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/remote"
	"github.com/sheaf/sheaf/internal/archive/watch"
	"github.com/sheaf/sheaf/server"
)

func (a *app) serveCommand() *cobra.Command {
	var address, maxCloneSize string
	var sandbox bool
	options := server.Options{ErrorLog: log.New(os.Stderr, "sheaf: ", 0), HostHint: "start it with --allow-host to add one"}
	cmd := &cobra.Command{
		Use:   "serve ARCHIVE...",
		Short: "Show archives as websites, with search and downloads of chosen pages",
		Long: `Show archives as websites, with search, and a picker that downloads the chosen pages as one file that opens itself.

It prints its address, and runs until it is interrupted. Anyone who can reach that address can read the archives.
When a file is replaced, its new edition is served as soon as that is whole.`,
		Example: `  sheaf serve manual.html
  sheaf serve *.sheaf --listen :8080`,
		Args: needArgs(true, "ARCHIVE"),
		RunE: func(cmd *cobra.Command, names []string) error {
			size, err := humanize.ParseBytes(maxCloneSize)
			options.MaxCloneSize = int64(size)
			if err != nil || options.MaxCloneSize <= 0 {
				return usagef("--max-clone-size is a size such as 100MB, not %q", maxCloneSize)
			}
			if options.MaxClones < 0 {
				return usagef("--max-clones cannot be negative")
			}
			if _, err := strconv.ParseUint(address, 10, 16); err == nil {
				address = "127.0.0.1:" + address
			}
			if _, _, err := net.SplitHostPort(address); err != nil {
				return usagef("--listen is HOST:PORT or PORT, not %q", address)
			}
			options.OwnOrigins = !sandbox
			return a.serve(cmd, names, address, options)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&address, "listen", "127.0.0.1:8080", "listen on `ADDRESS`; port 0 takes any that is free")
	flags.IntVar(&options.MaxClones, "max-clones", 0, "make at most `N` clones at once (default one a core, up to 4)")
	flags.StringVar(&maxCloneSize, "max-clone-size", "32MiB", "refuse a clone whose files come to more than `SIZE`")
	flags.StringArrayVar(&options.Hosts, "allow-host", nil, "on loopback, answer to `NAME` as well as localhost, as behind a proxy")
	flags.BoolVar(&sandbox, "sandbox", false, "give packed pages no origin: no storage, no fetch, and nothing from other servers")
	return cmd
}

func (a *app) serve(cmd *cobra.Command, names []string, address string, options server.Options) error {
	archives, watched := map[string]*format.Archive{}, map[string]*watch.File{}
	for _, name := range names {
		served := servedName(name)
		if archives[served] != nil {
			return usagef("two archives are named %s: rename one", served)
		}
		var opened *archive.Archive
		var err error
		open := a.editionOpener(cmd, name)
		if info, statErr := os.Stat(name); statErr == nil && info.Mode().IsRegular() {
			watched[served], err = watch.New(name, open, func(err error) { options.ErrorLog.Print(escape(err.Error())) })
			if err == nil {
				opened, err = watched[served].Current(cmd.Context())
			}
		} else {
			src, size, sourceErr := a.openUnverified(cmd.Context(), name)
			if sourceErr != nil {
				return sourceErr
			}
			defer src.Close() //nolint:errcheck // only read
			opened, err = open(src, size, nil)
		}
		if err != nil {
			return aboutArchive(name, err)
		}
		archives[served] = (*format.Archive)(opened)
	}
	options.Current = func(ctx context.Context, name string) (*format.Archive, error) {
		if watched[name] == nil {
			return nil, nil
		}
		current, err := watched[name].Current(ctx)
		return (*format.Archive)(current), err
	}
	handler, err := server.New(archives, options)
	if err != nil {
		return err
	}
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return withHint(err, "choose another address with --listen, such as 127.0.0.1:0 for any free port")
	}
	reachable := *listener.Addr().(*net.TCPAddr)
	if len(names) > 1 && options.OwnOrigins && !reachable.IP.IsLoopback() {
		a.warn("visited by address, several archives are shown in a sandbox, where sites may lose their styles and their search: " +
			"serve each on a port of its own, or give this machine a name and every name under it")
	}
	if reachable.IP.IsUnspecified() {
		reachable.IP = net.IPv4(127, 0, 0, 1)
	}
	fmt.Fprintf(a.out, "http://%s/\n", &reachable)
	if err := a.out.Flush(); err != nil {
		return errors.Join(err, listener.Close())
	}
	a.conclude("serving %s on %s: press Ctrl-C to stop", count(len(archives), "archive"), listener.Addr())
	return server.Serve(ctx, listener, handler)
}

// editionOpener checks each edition against --key. It asks for a passphrase only at the start, when someone is there to answer.
func (a *app) editionOpener(cmd *cobra.Command, name string) watch.Open {
	return func(r io.ReaderAt, size int64, old *archive.Archive) (*archive.Archive, error) {
		verified, _, err := a.trust.verify(cmd.Context(), name, r, size)
		if err != nil {
			return nil, err
		}
		opened, err := archive.OpenAsking(verified, size, func() (string, error) {
			switch {
			case old == nil || a.passphrases.file != "":
				return a.passphrases.toOpen(name)()
			case old.Passphrase() == "":
				return "", format.ErrEncrypted
			}
			return old.Passphrase(), nil
		})
		if err != nil {
			return nil, err
		}
		return opened, a.attachBase(cmd, opened.Container())
	}
}

// servedName is the last element of a path or a URL.
func servedName(name string) string {
	if u, err := url.Parse(name); err == nil && remote.IsURL(name) {
		return path.Base(u.Host + u.Path)
	}
	return filepath.Base(name)
}
