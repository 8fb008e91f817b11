package study

// fit returns the largest amount up to most whose cost is within budget, to one
// part in so many, or 0 if none is. Each call of cost is a replay of the trace,
// so it steers by the nearly straight line that memory follows.
func fit(budget int64, guess, most, parts int64, cost func(amount int64) (int64, error)) (int64, error) {
	fits, over := int64(0), most+1 // the answer is from fits up to but not including over
	var fitsCost, overCost int64
	next := min(max(guess, 1), most)
	for try := 0; over-fits > max(fits/parts, 1); try++ {
		bytes, err := cost(next)
		if err != nil {
			return 0, err
		}
		if bytes <= budget {
			fits, fitsCost = next, bytes
		} else {
			over, overCost = next, bytes
		}
		var aim float64
		switch {
		case overCost == 0: // overshoot a little, and more each time, to find an end
			aim = float64(fits) * (float64(budget)/float64(max(fitsCost, 1)) + 0.01*float64(int(1)<<min(2*try, 20)))
		case try%2 == 1 && (fits > 0 || try > 1): // the line has steps, which halving gets past
			aim = float64(fits+over) / 2
		default:
			aim = float64(fits) + float64(over-fits)*float64(budget-fitsCost)/float64(overCost-fitsCost)
		}
		next = int64(min(max(aim, float64(fits+1)), float64(over-1)))
	}
	return fits, nil
}
