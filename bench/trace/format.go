package trace

import "github.com/lru/lru/bench/trace/internal/format"

// Format is a layout of keys in a file.
type Format string

// The formats. A trace that was read by Options.Pattern has the Format "pattern".
const (
	Lines   Format = "lines"   // one key a line
	CSV     Format = "csv"     // a column, between commas, semicolons or tabs
	Fields  Format = "fields"  // a column, between runs of spaces
	JSONL   Format = "jsonl"   // a field of one JSON value a line
	Logfmt  Format = "logfmt"  // one of name=value pairs, as log/slog writes them
	LTSV    Format = "ltsv"    // one of name:value pairs between tabs
	Zeek    Format = "zeek"    // a column of Zeek's log
	CLF     Format = "clf"     // the request targets of an Apache or nginx access log
	HTTP    Format = "http"    // the targets in any other log with a method and a target
	W3C     Format = "w3c"     // the targets in the W3C extended format of IIS and CloudFront
	Redis   Format = "redis"   // the commands in the output of MONITOR
	ARC     Format = "arc"     // rows of "start count ignored ignored"
	Capture Format = "capture" // what recorder.Capture writes; see [CapturedCache]
	Oracle  Format = "oracle"  // libCacheSim's oracleGeneral records
	VSCSI   Format = "vscsi"   // the block numbers of a CloudPhysics trace
	Int32BE Format = "int32be" // big-endian signed keys of 32 bits
	Int64BE Format = "int64be" // big-endian signed keys of 64 bits
)

// Formats returns every format.
func Formats() []Format {
	var formats []Format
	for _, f := range format.All {
		formats = append(formats, Format(f.Name))
	}
	return formats
}
