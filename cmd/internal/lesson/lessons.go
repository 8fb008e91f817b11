package lesson

// Lesson is a script with something to show.
type Lesson struct {
	Name     string `json:"name"`
	Title    string `json:"title"`
	Capacity int    `json:"capacity"`
	Script   string `json:"script"`
	Text     string `json:"text"`
}

// Lessons returns the ready-made lessons, the introduction first.
func Lessons() []Lesson {
	return []Lesson{
		{"basics", "The basics", 3, "a b c a d b c",
			"Each key is a request: a get, and an add if that misses. Using a again at step 4 saves it, so at step 5 the list and the array evict b. " +
				"The other two put off evicting, and still have b at step 6, where one turns over and the other prunes."},
		{"twomap", "Why two maps hold more", 3, "a b c d e a f g h i",
			"A two-map cache knows only which keys were used in this round, and not in what order. To be sure of keeping the last 3 it keeps the whole round before, too. " +
				"So at step 5 it holds 5 entries, which is 2×3−1, and at step 6 it hits on a key that exact LRU has dropped. The extra hits are paid for in memory. " +
				"In return, a hit on a key that is in the follower already writes nothing, so all cores can make it at once. A hit in a list moves a node, so they must take turns."},
		{"prune", "The prune, and its average cost", 3, "a b a c a d e d f g d h",
			"A use only appends a record. A prune reads at most 6 records and leaves at most 3, so at least 3 cheap uses come between prunes: see steps 6, 9 and 12. " +
				"That is at most 2 records read for each use, and it is 2 at any capacity. One call is slow, and the average is constant."},
		{"loop", "A loop one key too long", 3, "a b c d a b c d a b c d",
			"Four keys take turns in a cache of three. Exact LRU always evicts the key that is needed next, so it never hits. " +
				"The other two hit only because they hold more than three. Raise the capacity to 4, and every request after the first lap hits."},
		{"cost", "Three shapes of cost", 8, "a b c d e f g h i j k l m n o p q r s t u v w x y z a b c d e f g h i j k l m n",
			"Every request here misses. The list is flat: it changes 6 links at most, at any capacity. The array's work rises with what it holds, up to 3 times the capacity. " +
				"The other two save theirs up, and spend 16 at once on every 8th step, so their mean levels off near 2. " +
				"Halve the capacity: the array's work halves, and the spikes are half as tall and come twice as often, which leaves their mean where it was."},
	}
}
