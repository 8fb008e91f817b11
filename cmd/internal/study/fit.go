package study

// fit returns the largest amount up to most whose cost is within budget, or 0 if there
// is none. The answer is right to one part in precision.
//
// Each call of cost replays the trace, so a plain binary search would be slow. Memory
// grows along a nearly straight line, which fit follows from its first guess.
func fit(budget, guess, most, precision int64, cost func(amount int64) (int64, error)) (int64, error) {
	// The answer is from fits up to but not including tooLarge.
	var fits, fitsCost, tooLargeCost int64
	tooLarge := most + 1
	next := min(max(guess, 1), most)
	for try := 0; tooLarge-fits > max(fits/precision, 1); try++ {
		bytes, err := cost(next)
		if err != nil {
			return 0, err
		}
		if bytes <= budget {
			fits, fitsCost = next, bytes
		} else {
			tooLarge, tooLargeCost = next, bytes
		}
		var aim float64
		switch {
		case tooLargeCost == 0:
			// Nothing has been too large yet. Overshoot a little, and more each time.
			overshoot := 0.01 * float64(int(1)<<min(2*try, 20))
			aim = float64(fits) * (float64(budget)/float64(max(fitsCost, 1)) + overshoot)
		case try%2 == 1 && (fits > 0 || try > 1):
			// The line has steps where a table doubles. Bisecting gets past them.
			aim = float64(fits+tooLarge) / 2
		default:
			aim = float64(fits) + float64(tooLarge-fits)*float64(budget-fitsCost)/float64(tooLargeCost-fitsCost)
		}
		next = int64(min(max(aim, float64(fits+1)), float64(tooLarge-1)))
	}
	return fits, nil
}
