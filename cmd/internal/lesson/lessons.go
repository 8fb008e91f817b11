package lesson

import "strings"

// Introduction defines the words that every lesson uses.
const Introduction = "To make room, an LRU cache evicts the least recently used key. " +
	"Its capacity is how many keys it aims to keep. " +
	"A lookup that finds its key is a hit, and one that does not is a miss."

// Lesson is a ready-made script, with a text that says what to look for.
type Lesson struct {
	Name     string `json:"name"`
	Title    string `json:"title"`
	Capacity int    `json:"capacity"`
	Script   string `json:"script"`
	Text     string `json:"text"`
}

// MaxWork returns the most work that a strategy in list does in one step of the lesson,
// at the lesson's own capacity. Charts keep this scale when the learner lowers the
// capacity, so that the bars visibly shrink.
func (l Lesson) MaxWork(list []Strategy) (int, error) {
	ops, err := Parse(l.Script, len(l.Script))
	if err != nil {
		return 0, err
	}
	steps, err := Play(ops, l.Capacity, list, strings.Clone)
	if err != nil {
		return 0, err
	}
	return MaxWork(steps), nil
}

// Lessons returns the ready-made lessons. The first is the one to start with.
func Lessons() []Lesson {
	return []Lesson{
		{
			Name:     "basics",
			Title:    "The basics",
			Capacity: 3,
			Script:   "a b c a d b c",
			Text: "Each key in the script is a request: a get, and an add if that misses. " +
				"Step 4 uses key a again, which saves it, so at step 5 the list and the array evict b. " +
				"The other two evict later, in batches. They still have b at step 6, and only then evict c.",
		},
		{
			Name:     "twomap",
			Title:    "Why two maps hold more",
			Capacity: 3,
			Script:   "a b c d e a f g h i",
			Text: "twomap works in rounds, and a round ends once 3 different keys have been used. " +
				"It knows which keys a round used, but not in what order, so to be sure of the last 3 it also keeps the whole previous round. " +
				"At step 5 it holds 5 entries, which is 2×3−1, and at step 6 it hits a key that the list has evicted. " +
				"The extra hits cost memory. In return, a key's second hit in a round writes nothing, so such hits can run in parallel. " +
				"A hit in the list moves a node, so hits must take turns.",
		},
		{
			Name:     "prune",
			Title:    "The prune, and its average cost",
			Capacity: 3,
			Script:   "a b a c a d e d f g d h",
			Text: "In amortized, a use only appends a record to a log. When the log has 6 records, a prune reads them all and keeps at most 3. " +
				"So prunes are at least 3 uses apart: see steps 6, 9 and 12. " +
				"That is at most 2 records read per use, at any capacity. One call is slow, but the average (amortized) cost is constant.",
		},
		{
			Name:     "loop",
			Title:    "A loop one key too long",
			Capacity: 3,
			Script:   "a b c d a b c d a b c d",
			Text: "Four keys take turns in a cache of three. The list and the array always evict the key that is needed next, so they never hit. " +
				"The other two hit only because they hold more than three keys. " +
				"Raise the capacity to 4, and every request after the first four hits.",
		},
		{
			Name:     "cost",
			Title:    "Three shapes of cost",
			Capacity: 8,
			Script:   "a b c d e f g h i j k l m n o p q r s t u v w x y z a b c d e f g h i j k l m n",
			Text: "Every request here misses, so watch the charts of work. The list's is flat: at most 6 links change, at any capacity. " +
				"The array's grows with its contents, up to 3 times the capacity. " +
				"The other two postpone their work and do 16 units on every 8th step, so their mean levels off near 2. " +
				"Halve the capacity to 4. The array's work halves. The spikes are half as tall and twice as frequent, so their mean stays near 2.",
		},
	}
}
