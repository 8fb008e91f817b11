package cachetest

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"testing"
)

// Answer is one row of expected.tsv: the correct figures for a real trace at
// one capacity.
type Answer struct {
	Path, Format                 string
	Requests, Distinct, Capacity int
	// Hits is keyed by the name of a strategy, or by "optimal" for Belady's algorithm.
	Hits map[string]int
}

// Answers reads expected.tsv from the folder that LRU_TRACES names, and skips
// the test if there is none.
func Answers(t *testing.T) (answers []Answer) {
	t.Helper()
	dir := os.Getenv("LRU_TRACES")
	if dir == "" {
		t.Skip("LRU_TRACES is not set")
	}
	f, err := os.Open(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	table := csv.NewReader(f)
	table.Comma = '\t'
	rows, err := table.ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("expected.tsv has %d rows: %v", len(rows), err)
	}
	for _, row := range rows[1:] {
		number := func(column int) int { return Must(strconv.Atoi(row[column])) }
		answers = append(answers, Answer{
			Path: filepath.Join(dir, row[0]), Format: row[1],
			Requests: number(2), Distinct: number(3), Capacity: number(4),
			Hits: map[string]int{
				"linkedlist": number(5), "array": number(5), "twomap": number(6), "amortized": number(7), "optimal": number(8),
			},
		})
	}
	return answers
}
