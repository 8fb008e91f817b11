package cli

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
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
	maxScriptBytes = 256 << 10
	maxScriptOps   = 5000
)

// pipedScriptTimeout is how long explain waits for a script that may be piped in.
const pipedScriptTimeout = 2 * time.Second

type explainFlags struct {
	capacity   int
	strategies []string
	file       string
	lesson     string
}

func newExplain() *cobra.Command {
	var flags explainFlags
	cmd := &cobra.Command{
		Use:   "explain [SCRIPT]",
		Short: "Step through the strategies, side by side",
		Long: `Explain runs a script on the real caches, and draws their data structures after
each step. A script is a list of operations:

  k          a request: a get, and then an add if that misses
  get k      look k up, which counts as a use
  peek k     look k up without using it
  add k=v    store a value (put k=v does the same)
  remove k   remove k

Separate operations with spaces, commas, semicolons or newlines. # begins a
comment, and any text in double quotes is a key, such as "get". SCRIPT may also
be the path of a file, or - for standard input. With no script, explain runs the
first lesson.`,
		Example: `  lrulab explain --capacity 2 "a b a c a b"
  lrulab explain --lesson loop --strategy linkedlist`,
		RunE: flags.run,
	}
	f := cmd.Flags()
	f.IntVar(&flags.capacity, "capacity", 3, fmt.Sprintf("give each cache a capacity of `N` entries, up to %d", lesson.MaxCapacity))
	f.StringSliceVar(&flags.strategies, "strategy", nil, "show only the strategies `a,b` (default: all)")
	f.StringVar(&flags.file, "file", "", "read the script from `FILE`")
	f.StringVar(&flags.lesson, "lesson", "", "run the lesson `NAME`: "+lessonNames())
	return cmd
}

func (f *explainFlags) run(cmd *cobra.Command, args []string) error {
	list, err := pick(strategies.All[string, string](), func(s lesson.Strategy) string { return s.Name }, f.strategies)
	if err != nil {
		return err
	}
	script, err := f.findScript(args)
	if err != nil {
		return err
	}
	ops, err := lesson.Parse(script.text, maxScriptOps)
	if err != nil {
		return fmt.Errorf("%s: %w", script.source, err)
	}
	if len(ops) == 0 {
		return fmt.Errorf("%s: there are no operations", script.source)
	}

	capacity := f.capacity
	if script.lesson != nil && !cmd.Flags().Changed("capacity") {
		capacity = script.lesson.Capacity
	}
	steps, err := lesson.Play(ops, capacity, list, explain.FormatKey)
	if err != nil {
		return err
	}

	opts := explain.Options{
		Intro: scriptIntro(script.lesson, capacity),
		Color: isTerminal(os.Stdout) && os.Getenv("NO_COLOR") == "",
	}
	if script.lesson != nil {
		opts.MinScale, err = script.lesson.MaxWork(list)
		if err != nil {
			return err
		}
	}
	return explain.Write(os.Stdout, steps, opts)
}

// scriptIntro returns the paragraphs before the first step. l is nil for the user's own script.
func scriptIntro(l *lesson.Lesson, capacity int) []string {
	setting := fmt.Sprintf("Capacity %d.", capacity)
	if l == nil {
		return []string{setting}
	}
	if capacity != l.Capacity {
		setting += fmt.Sprintf(" The lesson's text is written for capacity %d.", l.Capacity)
	}
	return []string{l.Title + ". " + lesson.Introduction, l.Text, setting}
}

// explainScript is a script and where it came from.
type explainScript struct {
	text   string
	source string         // names the script in an error message
	lesson *lesson.Lesson // nil for the user's own script
}

// findScript takes the script from the arguments, the flags or standard input. If none
// of them has one, it returns the first lesson.
func (f *explainFlags) findScript(args []string) (explainScript, error) {
	hasArgs := len(args) > 0
	hasFile := f.file != ""
	hasLesson := f.lesson != ""
	switch {
	case hasArgs && (hasFile || hasLesson), hasFile && hasLesson:
		return explainScript{}, errors.New("give only one of a script, --file and --lesson")
	case hasLesson:
		return lessonScript(f.lesson)
	case hasFile:
		return openScript(f.file)
	case len(args) == 1 && (args[0] == "-" || isScriptPath(args[0])):
		return openScript(args[0])
	case hasArgs:
		return explainScript{text: strings.Join(args, " "), source: "script"}, nil
	}

	stdin := bufio.NewReader(os.Stdin)
	if hasPipedScript(stdin) {
		return readScript(stdin, "standard input")
	}
	return lessonScript(lesson.Lessons()[0].Name)
}

func lessonScript(name string) (explainScript, error) {
	for _, l := range lesson.Lessons() {
		if strings.EqualFold(l.Name, name) {
			return explainScript{text: l.Script, source: "lesson " + l.Name, lesson: &l}, nil
		}
	}
	return explainScript{}, fmt.Errorf("unknown lesson %q: the lessons are %s", name, lessonNames())
}

func lessonNames() string {
	var names []string
	for _, l := range lesson.Lessons() {
		names = append(names, l.Name)
	}
	return strings.Join(names, ", ")
}

// isScriptPath reports whether arg names a file. It requires a dot or a slash, so that
// the script "a" is still a request in a directory that has a file called a.
func isScriptPath(arg string) bool {
	info, err := os.Stat(arg)
	return err == nil && !info.IsDir() && strings.ContainsAny(arg, `./\`)
}

// hasPipedScript reports whether stdin has something to read. It gives up on a pipe that
// stays silent, such as one inherited from a build system. If it returns false, a read
// may still be in progress, so stdin must not be used again.
func hasPipedScript(stdin *bufio.Reader) bool {
	info, err := os.Stdin.Stat()
	if err != nil || info.Mode()&os.ModeCharDevice != 0 {
		return false
	}
	hasData := make(chan bool, 1)
	go func() {
		_, err := stdin.Peek(1)
		hasData <- err == nil
	}()
	select {
	case ok := <-hasData:
		return ok
	case <-time.After(pipedScriptTimeout):
		fmt.Fprintln(os.Stderr, "Nothing came on standard input, so here is a lesson. Give - to wait for a script.")
		return false
	}
}

// openScript reads the script in a file, or on standard input if path is "-".
func openScript(path string) (explainScript, error) {
	if path == "-" {
		return readScript(os.Stdin, "standard input")
	}
	file, err := os.Open(path)
	if err != nil {
		return explainScript{}, err
	}
	defer file.Close()
	return readScript(file, path)
}

func readScript(r io.Reader, source string) (explainScript, error) {
	text, err := readScriptText(r)
	if err != nil {
		return explainScript{}, fmt.Errorf("%s: %w", source, err)
	}
	return explainScript{text: text, source: source}, nil
}

// readScriptText returns the text in r as UTF-8, whichever encoding it was saved in.
func readScriptText(r io.Reader) (string, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxScriptBytes+1))
	if err != nil {
		return "", err
	}
	if len(data) > maxScriptBytes {
		return "", fmt.Errorf("longer than %d bytes, which is the limit", maxScriptBytes)
	}
	if wide, _ := charset.Wide(data); wide != nil {
		data, err = wide.NewDecoder().Bytes(data)
		if err != nil {
			return "", err
		}
	}
	if charset.Binary(data) {
		return "", errors.New("this is binary data, not a script")
	}
	const dosEndOfFile = "\x1a"
	return charset.Readable(strings.TrimSuffix(string(data), dosEndOfFile)), nil
}
