// Package cli is the command line of lrulab. It is a package of its own so that the
// peers module can run the same command with more caches.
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

// exitInterrupted is the exit status after Ctrl-C, as a shell would give it.
const exitInterrupted = 130

// Contenders lists the caches that compare can run.
type Contenders struct {
	SingleGoroutine []study.Contender // in one goroutine
	Concurrent      []study.Contender // with --goroutines
}

// Main runs the command, and returns its exit status. The extra caches are compared
// beside this library's strategies.
func Main(extra Contenders) int {
	ctx, stopSignals := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stopSignals()
	// A read from a terminal or a pipe cannot be cancelled, so after a signal the
	// process ends even if the command does not return.
	stopForcedExit := context.AfterFunc(ctx, func() {
		time.Sleep(500 * time.Millisecond)
		os.Exit(exitInterrupted)
	})
	defer stopForcedExit()

	root := newRoot(Contenders{
		SingleGoroutine: append(study.Strategies(), extra.SingleGoroutine...),
		Concurrent:      append(study.Strategies(), extra.Concurrent...),
	})
	err := root.ExecuteContext(ctx)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(os.Stderr, "lrulab: interrupted")
		return exitInterrupted
	default:
		printError(err)
		return 1
	}
}

// printError escapes each line of the message, since it may quote the user's input.
func printError(err error) {
	message := strings.ReplaceAll(err.Error(), "\n\t", "\n  ") // Cobra indents with tabs.
	fmt.Fprint(os.Stderr, "lrulab: ")
	for line := range strings.Lines(message) {
		fmt.Fprintln(os.Stderr, plain.Text(strings.TrimSuffix(line, "\n")))
	}
}

func newRoot(contenders Contenders) *cobra.Command {
	root := &cobra.Command{
		Use:           "lrulab",
		Short:         "Choose an LRU cache on your own traffic, and see how each one works",
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	root.AddCommand(newCompare(contenders), newCurve(), newExplain(), newServe())
	return root
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
