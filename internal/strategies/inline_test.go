package strategies_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
)

// These groups of helpers occur in several hot paths.
const (
	hashKey     = " keyhash.Hasher.Sum keyhash.Hasher.Wide keyhash.hashWord keyhash.hashMedium "
	probeIndex  = " index.Index.Probe index.match keyhash.Hasher.Equal "
	tableFind   = " table.Table.Find " + hashKey + probeIndex
	tableToAdd  = " table.Table.FindToAdd " + hashKey + probeIndex
	tableHashed = " table.Table.FindHashed " + probeIndex
	tableInsert = " table.Table.Insert table.Table.put index.Index.Insert "
	lockShard   = " keyhash.Hasher.Wide engine.Cache.shardFor engine.shardState.lockInline engine.shardState.tryUnlock engine.shardState.has engine.shardState.hasTaskWaiting "
)

// hotPaths lists, for each hot function, the functions that must be inlined into
// it. A function is written as its package, its receiver type and its name.
var hotPaths = map[string]string{
	// A strategy without a wrapper.
	"linkedlist.Cache.Get":    tableFind + "linkedlist.list.moveToFront linkedlist.link linkedlist.unlink",
	"linkedlist.Cache.Add":    tableToAdd + "linkedlist.list.moveToFront linkedlist.list.moveBackToFront table.Table.ReuseSlot index.Index.Delete index.Index.Insert",
	"linkedlist.Cache.insert": tableInsert + "linkedlist.list.pushFront",
	"array.Cache.Get":         hashKey + "tagarray.Array.Scan tagarray.Array.search tagarray.Order.ToFront",
	"array.Cache.Add":         hashKey + "tagarray.Array.Scan tagarray.Array.search tagarray.Array.Put tagarray.Order.PullToFront",
	"twomap.Cache.Get":        tableFind + "twomap.Cache.markUsed bitset.Set.Add",
	"twomap.Cache.Add":        tableToAdd + tableInsert + "twomap.Cache.markUsed bitset.Set.Add",
	"amortized.Cache.Get":     tableFind + "amortized.log.append",
	"amortized.Cache.Add":     tableToAdd + tableInsert + "amortized.log.append",

	// A strategy in a wrapper.
	"linkedlist.slotStore.Use":    tableHashed + "linkedlist.slotStore.bufferUse",
	"linkedlist.slotStore.Put":    tableHashed + "linkedlist.slotStore.bufferUse table.Table.ReuseSlot",
	"linkedlist.slotStore.relink": "linkedlist.list.moveToFront",
	"array.slotStore.Use":         "tagarray.Order.ToFront",
	"array.slotStore.Put":         "tagarray.Array.Put tagarray.Order.PullToFront",
	"twomap.slotStore.Use":        tableHashed + "twomap.Cache.markUsed bitset.Set.Has",
	"twomap.slotStore.FindShared": tableHashed + "bitset.Set.Has",
	"twomap.slotStore.Put":        tableHashed + tableInsert + "twomap.Cache.markUsed",
	"amortized.slotStore.Use":     tableHashed + "amortized.log.append",
	"amortized.slotStore.Put":     tableHashed + tableInsert + "amortized.log.append",

	// The wrapper itself.
	"internal/engine.Cache.getOrLock": lockShard + "bravo.Bias.Enabled engine.shardState.needsBookkeeping engine.shardState.countLookupLocked engine.shardState.maybeEnableSharedReadsLocked",
	"internal/engine.Cache.add":       lockShard,
}

// TestHotPathsAreInlined compiles a program as a user would, and checks hotPaths
// against the compiler's own report. Generic code is compiled in the package that
// instantiates it, so only such a program shows what a user gets.
func TestHotPathsAreInlined(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the compiler")
	}
	program := filepath.Join(t.TempDir(), "program")
	report, err := exec.CommandContext(t.Context(), "go", "build", "-gcflags=-m", "-ldflags=-dumpdep", "-o", program, "./testdata/user.go").CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, report)
	}
	calls := parseInlinedCalls(string(report))
	for caller, callees := range hotPaths {
		inlined := inlinedInto(t, caller, calls)
		for callee := range strings.FieldsSeq(callees) {
			keyTypes := inlined[callee]
			switch {
			case keyTypes == nil:
				t.Errorf("%s is not inlined into %s", callee, caller)
			case takesKeyType(callee) && (!keyTypes["uint64"] || !keyTypes["string"]):
				t.Errorf("%s is inlined into %s only for %v, want uint64 and string keys", callee, caller, keyTypes)
			}
		}
	}

	// A body that reaches an inline.Do with too high a number still works, but is no
	// longer inlined. The linker then reports a reference to that function.
	if !strings.Contains(string(report), " -> "+strategies.Module+"/linkedlist.") {
		t.Fatal("the linker reported no references")
	}
	for line := range strings.Lines(string(report)) {
		if strings.Contains(line, " -> "+strategies.Module+"/internal/inline.Do") {
			t.Errorf("not inlined: %s", line)
		}
	}
}

// takesKeyType reports whether function is a method of a type whose first type
// parameter is the key, so that the compiler decides anew for each key type.
var takesKeyType = regexp.MustCompile(`\.(Cache|slotStore|Table|Array|Hasher)\.`).MatchString

// inlinedCall is one "inlining call to" line of the compiler's report. Its position
// is that of the outermost call, however deeply the callee is nested.
type inlinedCall struct {
	file     string
	line     int
	callee   string // such as table.Table.Find
	firstArg string // the callee's first type argument, if it has one
}

func parseInlinedCalls(report string) (calls []inlinedCall) {
	reportLine := regexp.MustCompile(`(?m)^(.*\.go):(\d+):\d+: inlining call to ([^\[\n]*)(?:\[go\.shape\.(\w*)[^\]\n]*\])?(.*)$`)
	noPointer := strings.NewReplacer("(*", "", ")", "")
	for _, match := range reportLine.FindAllStringSubmatch(report, -1) {
		calls = append(calls, inlinedCall{
			file:     "/" + filepath.ToSlash(match[1]),
			line:     cachetest.Must(strconv.Atoi(match[2])),
			callee:   noPointer.Replace(match[3] + match[5]),
			firstArg: match[4],
		})
	}
	return calls
}

// inlinedInto returns the functions that were inlined into caller, each with the
// set of its first type arguments.
func inlinedInto(t *testing.T, caller string, calls []inlinedCall) map[string]map[string]bool {
	file, firstLine, lastLine := findMethod(t, caller)
	inlined := map[string]map[string]bool{}
	for _, call := range calls {
		if !strings.HasSuffix(call.file, "/"+file) || call.line < firstLine || call.line > lastLine {
			continue
		}
		if inlined[call.callee] == nil {
			inlined[call.callee] = map[string]bool{}
		}
		inlined[call.callee][call.firstArg] = true
	}
	return inlined
}

// findMethod returns where a method is declared. The file's path starts with the
// name of its package.
func findMethod(t *testing.T, method string) (file string, firstLine, lastLine int) {
	dir, want, _ := strings.Cut(method, ".")
	positions := token.NewFileSet()
	for _, source := range cachetest.Must(filepath.Glob(filepath.Join("..", "..", dir, "*.go"))) {
		for _, decl := range cachetest.Must(parser.ParseFile(positions, source, nil, 0)).Decls {
			function, ok := decl.(*ast.FuncDecl)
			if !ok || function.Recv == nil {
				continue
			}
			receiver, _, _ := strings.Cut(types.ExprString(function.Recv.List[0].Type), "[")
			if strings.TrimPrefix(receiver, "*")+"."+function.Name.Name == want {
				file = path.Join(path.Base(dir), filepath.Base(source))
				return file, positions.Position(function.Pos()).Line, positions.Position(function.End()).Line
			}
		}
	}
	t.Fatalf("there is no method %s; update hotPaths", method)
	return "", 0, 0
}
