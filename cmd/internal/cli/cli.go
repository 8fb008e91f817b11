// Package cli is the command line of lrulab. It is a package so that the peers
// module can run the same command with more caches.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/lru/lru/cmd/internal/plain"
	"github.com/lru/lru/cmd/internal/study"
)

// version is set by the linker in a release archive.
var version string

// interrupted is the exit status after Ctrl-C, as a shell would give it.
const interrupted = 130

// Field is the caches to compare, for one goroutine and for several.
type Field struct{ Alone, Shared []study.Contender }

// Main runs the command, with extra caches to compare, and returns its exit status.
func Main(extra Field) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// A read from a terminal or a pipe cannot be cancelled.
	defer context.AfterFunc(ctx, func() {
		time.Sleep(500 * time.Millisecond)
		os.Exit(interrupted)
	})()

	switch err := newRoot(Field{append(study.Strategies(), extra.Alone...), append(study.Strategies(), extra.Shared...)}).ExecuteContext(ctx); {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(os.Stderr, "lrulab: interrupted")
		return interrupted
	default:
		fmt.Fprint(os.Stderr, "lrulab: ")
		for line := range strings.Lines(strings.ReplaceAll(err.Error(), "\n\t", "\n  ")) {
			fmt.Fprintln(os.Stderr, plain.Text(strings.TrimSuffix(line, "\n")))
		}
		return 1
	}
}

func newRoot(contenders Field) *cobra.Command {
	root := &cobra.Command{
		Use:           "lrulab",
		Short:         "Choose an LRU cache on your own traffic, and see how each one works",
		Version:       version,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		root.Version = info.Main.Version
	}
	if root.Version == "" {
		root.Version = "(devel)"
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	root.AddCommand(newCompare(contenders), newCurve(), newExplain(), newServe())
	return root
}
