package cli

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lru/lru/cmd/internal/explain"
	"github.com/lru/lru/cmd/internal/lesson"
	"github.com/lru/lru/internal/charset"
	"github.com/lru/lru/internal/strategies"
)

// The limits on a script.
const (
	scriptBytes = 256 << 10
	scriptOps   = 5000
)

type explainFlags struct {
	capacity     int
	strategies   []string
	file, lesson string
}

func newExplain() *cobra.Command {
	var flags explainFlags
	cmd := &cobra.Command{
		Use:   "explain [SCRIPT]",
		Short: "Step through the strategies, side by side",
		Long: `Explain runs a script on the real caches, and shows their insides at each step.

  k          a request: a get, and then an add if that misses
  get k      add k=v (or put)      peek k      remove k

Separate operations with spaces, commas, semicolons or lines. # begins a comment,
and quotes make a key of anything, such as "get". SCRIPT may also be the path of
a file, or - for standard input. With no script, a short lesson is run.`,
		Example: `  lrulab explain --capacity 2 "a b a c a b"
  lrulab explain --lesson loop --strategy linkedlist`,
		RunE: flags.run,
	}
	f := cmd.Flags()
	f.IntVar(&flags.capacity, "capacity", 3, fmt.Sprintf("`N` entries, up to %d", lesson.MaxCapacity))
	f.StringSliceVar(&flags.strategies, "strategy", nil, "the `a,b` to show (default: all)")
	f.StringVar(&flags.file, "file", "", "read the script from this `FILE`")
	f.StringVar(&flags.lesson, "lesson", "", "run a ready-made lesson: "+strings.Join(lessonNames(), ", "))
	return cmd
}

func lessonNames() (names []string) {
	for _, l := range lesson.Lessons() {
		names = append(names, l.Name)
	}
	return names
}

func (f *explainFlags) run(cmd *cobra.Command, args []string) error {
	list, err := pick(strategies.All[string, string](), func(s lesson.Strategy) string { return s.Name }, f.strategies)
	if err != nil {
		return err
	}
	script, source, err := f.script(args)
	if err != nil {
		return err
	}
	var intro []string
	if source == "" {
		i := slices.Index(lessonNames(), cmp.Or(strings.ToLower(f.lesson), lessonNames()[0]))
		if i < 0 {
			return fmt.Errorf("unknown lesson %q: the lessons are %s", f.lesson, strings.Join(lessonNames(), ", "))
		}
		l := lesson.Lessons()[i]
		if script = l.Script; !cmd.Flags().Changed("capacity") || f.capacity == l.Capacity {
			f.capacity, intro = l.Capacity, []string{l.Title + ". " + l.Text}
		}
	}
	ops, err := lesson.Parse(script, scriptOps)
	if err == nil && len(ops) == 0 {
		err = errors.New("there are no operations")
	}
	if err != nil {
		return fmt.Errorf("%s: %w", source, err)
	}
	steps, err := lesson.Play(ops, f.capacity, list, explain.Name)
	if err != nil {
		return err
	}
	legend := fmt.Sprintf("Capacity %d.", f.capacity)
	if slices.ContainsFunc(list, func(s lesson.Strategy) bool { return s.Name == "amortized" }) {
		legend += " In the log, (k) is a stale record and k* one that a prune keeps."
	}
	intro = append(intro, legend)
	return explain.Write(os.Stdout, intro, steps, isTerminal(os.Stdout) && os.Getenv("NO_COLOR") == "")
}

// script returns the script and where it came from, which is "" for a lesson.
func (f *explainFlags) script(args []string) (script, source string, err error) {
	file := f.file
	switch {
	case len(args) > 0 && file+f.lesson != "", file != "" && f.lesson != "":
		return "", "", errors.New("give only one of a script, --file and --lesson")
	case len(args) == 1 && (args[0] == "-" || isPathOfFile(args[0])):
		file = args[0]
	case len(args) > 0:
		return strings.Join(args, " "), "script", nil
	case f.lesson != "":
		return "", "", nil
	}
	in := bufio.NewReader(os.Stdin)
	if file == "" && !hasInput(in) {
		return "", "", nil
	}
	if file == "" || file == "-" {
		file = "standard input"
	} else {
		opened, err := os.Open(file)
		if err != nil {
			return "", "", err
		}
		defer opened.Close()
		in.Reset(opened)
	}
	if script, err = readText(in); err != nil {
		err = fmt.Errorf("%s: %w", file, err)
	}
	return script, file, err
}

// isPathOfFile wants a dot or a slash, so that the key a stays a key beside a
// file called a.
func isPathOfFile(arg string) bool {
	info, err := os.Stat(arg)
	return err == nil && !info.IsDir() && strings.ContainsAny(arg, `./\`)
}

// hasInput reports whether something is being piped in. It gives up on a pipe
// that stays silent, such as one inherited from a build system.
func hasInput(stdin *bufio.Reader) bool {
	if info, err := os.Stdin.Stat(); err != nil || info.Mode()&os.ModeCharDevice != 0 {
		return false
	}
	ready := make(chan bool, 1)
	go func() {
		_, err := stdin.Peek(1)
		ready <- err == nil
	}()
	select {
	case ok := <-ready:
		return ok
	case <-time.After(2 * time.Second):
		fmt.Fprintln(os.Stderr, "Nothing came on standard input, so here is a lesson. Give - to wait for a script.")
		return false
	}
}

func readText(r io.Reader) (string, error) {
	data, err := io.ReadAll(io.LimitReader(r, scriptBytes+1))
	if err != nil {
		return "", err
	}
	if len(data) > scriptBytes {
		return "", fmt.Errorf("longer than %d bytes, which is the limit", scriptBytes)
	}
	if wide, _ := charset.Wide(data); wide != nil {
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return "", err
		}
	}
	if charset.Binary(data) {
		return "", errors.New("this is binary data, and not a script")
	}
	return charset.Readable(strings.TrimSuffix(string(data), "\x1a")), nil
}
