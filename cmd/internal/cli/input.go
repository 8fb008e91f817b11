package cli

import (
	"fmt"
	"math"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/cmd/internal/study"
)

// inputFlags holds the flags that say where the requests come from: a trace, or else a
// built-in workload.
type inputFlags struct {
	// These apply to a trace.
	format, pattern                    string
	keyColumn, countColumn, sizeColumn string
	timeColumn, timeUnit, ttlColumn    string
	where, writes, deletes             []string
	header                             bool

	// These apply to a workload.
	workload string
	keys     int
	seed     uint64

	// These apply to both.
	rate          float64
	limit, warmup int

	// memoryShare is the fraction of the process's memory that the trace may take. The
	// command needs the rest to analyze it.
	memoryShare float64
}

var (
	traceOnlyFlags = []string{
		"format", "pattern", "key-column", "count-column", "size-column", "time-column",
		"time-unit", "ttl-column", "where", "writes", "deletes", "header",
	}
	workloadOnlyFlags = []string{"workload", "keys", "seed"}
)

func (in *inputFlags) register(cmd *cobra.Command) {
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
	f.StringVar(&in.ttlColumn, "ttl-column", "", "`name` or number of the column with a row's own TTL in seconds")
	f.Float64Var(&in.rate, "rate", 0, "give a trace without times, or a workload, `N` rows a second")
	f.BoolVar(&in.header, "header", false, "the table has a header row; --header=false if not (default: from the content)")
	f.IntVar(&in.limit, "limit", 0, fmt.Sprintf("take only the first `N` requests (default: all of a trace, %d of a workload)", defaultWorkloadRequests))
	f.IntVar(&in.warmup, "warmup", 0, "leave the first `N` requests out of the score")
	f.StringVar(&in.workload, "workload", "zipf", "without a trace: zipf, zipf:EXPONENT, uniform, loop, scan or shift")
	f.IntVar(&in.keys, "keys", 0, "the workload's keys, or its hot set (default: 100000 for zipf, else 5000)")
	f.Uint64Var(&in.seed, "seed", 1, "the workload's seed")
}

// load reads the traces at paths, or generates a workload if there are none. If the
// requests need their times, timesFor names the flag that needs them.
func (in *inputFlags) load(cmd *cobra.Command, paths []string, timesFor string, progress study.Progress) (source study.Source, err error) {
	if err := in.check(cmd, len(paths) > 0); err != nil {
		return source, err
	}
	progress("reading", 0, 0)
	memory := int64(in.memoryShare * float64(limitMemory()))
	if len(paths) > 0 {
		source, err = in.read(cmd, paths, timesFor != "", memory)
	} else {
		source, err = in.generate(cmd, timesFor, memory)
	}
	if err != nil {
		return source, err
	}
	debug.FreeOSMemory() // What reading needed would otherwise add to the peak.

	if requests := source.Trace.Requests(); in.warmup < 0 || in.warmup >= requests {
		return source, fmt.Errorf("invalid --warmup %d: must be from 0 to %d, to leave a request to score", in.warmup, requests-1)
	}
	source.Warmup = in.warmup
	return source, nil
}

func (in *inputFlags) check(cmd *cobra.Command, hasTrace bool) error {
	given := cmd.Flags().Changed
	if given("limit") && in.limit < 1 {
		return fmt.Errorf("invalid --limit %d: must be at least 1", in.limit)
	}
	if given("rate") && (in.rate <= 0 || math.IsNaN(in.rate) || math.IsInf(in.rate, 0)) {
		return fmt.Errorf("invalid --rate %v: must be a number of rows a second, above zero", in.rate)
	}
	if i := slices.IndexFunc(workloadOnlyFlags, given); i >= 0 && hasTrace {
		return fmt.Errorf("--%s is for a workload, and a trace was given", workloadOnlyFlags[i])
	}
	if i := slices.IndexFunc(traceOnlyFlags, given); i >= 0 && !hasTrace {
		return fmt.Errorf("--%s needs a trace: give a file, or - for standard input", traceOnlyFlags[i])
	}
	return nil
}

// read reads the files as one trace, within so many bytes of memory.
func (in *inputFlags) read(cmd *cobra.Command, paths []string, needTimes bool, memory int64) (study.Source, error) {
	opts, err := in.traceOptions(cmd)
	if err != nil {
		return study.Source{}, err
	}
	opts.Times = needTimes
	opts.Memory = memory
	t, err := trace.OpenAll(cmd.Context(), paths, opts)

	names := slices.Clone(paths)
	if i := slices.Index(names, "-"); i >= 0 {
		names[i] = "standard input"
	}
	return study.Source{Trace: t, Name: strings.Join(names, ", ")}, err
}

func (in *inputFlags) traceOptions(cmd *cobra.Command) (opts trace.Options, err error) {
	given := cmd.Flags().Changed
	opts = trace.Options{
		Format:      trace.Format(in.format),
		KeyColumn:   in.keyColumn,
		CountColumn: in.countColumn,
		SizeColumn:  in.sizeColumn,
		TimeColumn:  in.timeColumn,
		TTLColumn:   in.ttlColumn,
		Rate:        in.rate,
		Limit:       in.limit,
	}
	if given("header") {
		opts.Header = &in.header
	}
	if given("time-unit") {
		opts.TimeUnit, err = parseTimeUnit(in.timeUnit)
		if err != nil {
			return opts, err
		}
	}
	if given("pattern") {
		opts.Pattern, err = regexp.Compile(in.pattern)
		if err != nil {
			return opts, fmt.Errorf("invalid --pattern: %w", err)
		}
	}
	opts.Where, err = parseFilter("where", in.where)
	if err != nil {
		return opts, err
	}
	opts.Writes, err = parseFilter("writes", in.writes)
	if err != nil {
		return opts, err
	}
	opts.Deletes, err = parseFilter("deletes", in.deletes)
	return opts, err
}

// parseFilter returns nil for a flag that was not given.
func parseFilter(flag string, conditions []string) (filter *trace.Filter, err error) {
	if len(conditions) > 0 {
		filter, err = trace.ParseFilter(conditions...)
	}
	if err != nil {
		return nil, fmt.Errorf("--%s: %w", flag, err)
	}
	return filter, nil
}
