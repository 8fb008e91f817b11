package report

import "github.com/lru/lru/cmd/internal/study"

// capturedAnswers returns the paragraphs that open the report on a capture: the check of
// the replay, and what half and twice the memory would do. r is nil for any other trace.
func capturedAnswers(r *study.Recorded) []answer {
	if r == nil {
		return nil
	}
	return []answer{{Text: r.CheckText}, {Text: r.PredictionText}}
}
