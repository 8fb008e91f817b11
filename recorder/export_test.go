package recorder

import "testing"

// SetBacklogLimit changes the limit on the backlog until the test ends.
func SetBacklogLimit(t *testing.T, bytes int64) {
	old := minBacklogLimit
	minBacklogLimit = bytes
	t.Cleanup(func() { minBacklogLimit = old })
}
