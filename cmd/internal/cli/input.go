package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/cmd/internal/study"
)

// input is the flags that say where the requests come from.
type input struct {
	format, pattern, workload          string
	keyColumn, countColumn, sizeColumn string
	timeColumn, timeUnit, ttlColumn    string
	where, writes, deletes             []string
	ttl                                []string // each command declares this flag itself
	rate                               float64
	header                             bool
	limit, warmup, keys                int
	seed                               uint64

	lifetimes []time.Duration // what ttl says
	share     float64         // of the process's memory that reading may take
	memory    int64           // that many bytes
}

const workloadRequests = 300_000

func (in *input) register(cmd *cobra.Command) {
	var formats []string
	for _, f := range trace.Formats() {
		formats = append(formats, string(f))
	}
	f := cmd.Flags()
	f.StringVar(&in.format, "format", "", strings.Join(formats, ", ")+" (default: from the name and content)")
	f.StringVar(&in.keyColumn, "key-column", "", "`name` or number of the key's column or field, or several as in host+path (default: the format's, the only one, or \"key\")")
	f.StringVar(&in.pattern, "pattern", "", "read each line by a `regexp`, whose groups are its fields; the key is the group named key, or the first")
	f.StringArrayVar(&in.where, "where", nil, "keep only rows that meet a `condition`, such as op=get,gets or status!=404; may be repeated")
	f.StringVar(&in.countColumn, "count-column", "", "`name` or number of the column that says how many requests a row is")
	f.StringVar(&in.sizeColumn, "size-column", "", "`name` or number of the column with a value's size in bytes (default: the format's, if any)")
	f.StringArrayVar(&in.writes, "writes", nil, "rows that meet this `condition` are writes, such as op=set,add; as for --where")
	f.StringArrayVar(&in.deletes, "deletes", nil, "rows that meet this `condition` are deletes, such as method=POST,PUT,DELETE")
	f.StringVar(&in.timeColumn, "time-column", "", "`name` or number of the column with the time, or several as in date+time (default: the format's, or time, ts, timestamp, @timestamp)")
	f.StringVar(&in.timeUnit, "time-unit", "", "the `unit` of a time that is a number: s, ms, us or ns (default: the one that gives a likely date)")
	f.StringVar(&in.ttlColumn, "ttl-column", "", "`name` or number of the column with a row's own lifetime in seconds")
	f.Float64Var(&in.rate, "rate", 0, "give a trace without times, or a workload, `N` rows a second")
	f.BoolVar(&in.header, "header", false, "the table has a header row; --header=false if not (default: from the content)")
	f.IntVar(&in.limit, "limit", 0, fmt.Sprintf("take only the first `N` requests (default: all of a trace, %d of a workload)", workloadRequests))
	f.IntVar(&in.warmup, "warmup", 0, "leave the first `N` requests out of the score")
	f.StringVar(&in.workload, "workload", "zipf", "without a trace: zipf, zipf:EXPONENT, uniform, loop, scan or shift")
	f.IntVar(&in.keys, "keys", 0, "the workload's keys, or its hot set (default: 100000 for zipf, else 5000)")
	f.Uint64Var(&in.seed, "seed", 1, "the workload's seed")
}

func (in *input) load(cmd *cobra.Command, args []string, progress study.Progress) (s study.Source, err error) {
	if cmd.Flags().Changed("limit") && in.limit < 1 {
		return s, fmt.Errorf("invalid --limit %d: must be at least 1", in.limit)
	}
	if cmd.Flags().Changed("rate") && (!(in.rate > 0) || math.IsInf(in.rate, 0)) {
		return s, fmt.Errorf("invalid --rate %v: must be a number of rows a second, above zero", in.rate)
	}
	if in.lifetimes, err = parseLifetimes(in.ttl); err != nil {
		return s, err
	}
	if cmd.Flags().Changed("ttl") && len(in.lifetimes) == 0 {
		return s, errors.New("--ttl is empty: give a time such as 5m")
	}
	foreign, reason, load := []string{"workload", "keys", "seed"}, "is for a workload, and a trace was given", in.read
	if len(args) == 0 {
		foreign = []string{"format", "pattern", "key-column", "where", "count-column", "size-column", "header", "writes", "deletes", "time-column", "time-unit", "ttl-column"}
		reason, load = "needs a trace: give a file, or - for standard input", in.generate
	}
	for _, flag := range foreign {
		if cmd.Flags().Changed(flag) {
			return s, fmt.Errorf("--%s %s", flag, reason)
		}
	}
	progress("reading", 0, 0)
	in.memory = int64(in.share * float64(claimMemory()))
	if s, err = load(cmd, args); err != nil {
		return s, err
	}
	debug.FreeOSMemory() // what reading needed would otherwise add to the peak
	if s.Warmup = in.warmup; s.Warmup < 0 || s.Warmup >= s.Trace.Requests() {
		return s, fmt.Errorf("invalid --warmup %d: must be from 0 to %d, to leave a request to score", s.Warmup, s.Trace.Requests()-1)
	}
	return s, nil
}

func (in *input) read(cmd *cobra.Command, paths []string) (s study.Source, err error) {
	opts := trace.Options{
		Format: trace.Format(in.format), KeyColumn: in.keyColumn, CountColumn: in.countColumn, SizeColumn: in.sizeColumn,
		Times: len(in.lifetimes) > 0, TimeColumn: in.timeColumn, TTLColumn: in.ttlColumn, Rate: in.rate, Limit: in.limit, Memory: in.memory,
	}
	if cmd.Flags().Changed("time-unit") {
		if opts.TimeUnit, err = parseTimeUnit(in.timeUnit); err != nil {
			return s, err
		}
	}
	if cmd.Flags().Changed("header") {
		opts.Header = &in.header
	}
	if cmd.Flags().Changed("pattern") {
		if opts.Pattern, err = regexp.Compile(in.pattern); err != nil {
			return s, fmt.Errorf("invalid --pattern: %w", err)
		}
	}
	var errs [3]error
	opts.Where, errs[0] = parseFilter("where", in.where)
	opts.Writes, errs[1] = parseFilter("writes", in.writes)
	opts.Deletes, errs[2] = parseFilter("deletes", in.deletes)
	if err := cmp.Or(errs[:]...); err != nil {
		return s, err
	}
	names := slices.Clone(paths)
	if i := slices.Index(names, "-"); i >= 0 {
		names[i] = "standard input"
	}
	s.Name = strings.Join(names, ", ")
	s.Trace, err = trace.OpenAll(cmd.Context(), paths, opts)
	return s, err
}

// parseFilter returns nil for a flag that was not given.
func parseFilter(flag string, conditions []string) (f *trace.Filter, err error) {
	if len(conditions) > 0 {
		if f, err = trace.ParseFilter(conditions...); err != nil {
			err = fmt.Errorf("--%s: %w", flag, err)
		}
	}
	return f, err
}
