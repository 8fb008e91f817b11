package main

import "fmt"

// This file runs the recipes, and has what that shares with the section parallel.

// sharedCapacities are those of the benchmarks of shared caches. The first fits
// in a core's own cache, and the second does not.
var sharedCapacities = []int{6000, 70_000}

// timeShared times the clients, and records each one's time and hit ratio in a
// row of cells.
func timeShared[K comparable](cells *table, row string, clients []client[K], s sequence[K], goroutines int) timings {
	result := timeClients(clients, s, goroutines)
	for _, t := range result {
		cells.add(row, t.name, t.ns, asTime)
	}
	for _, t := range result {
		cells.add(row, t.name+" hits", t.hitRatio, asPercent)
	}
	if goroutines > 1 {
		cells.add(row, "round trip between cores", float64(coreRoundTrip()), asTime)
	}
	return result
}

// addToHeadline records one case in the table that leads the output.
func addToHeadline(out *results, row string, result timings, peers ...string) {
	ours := result.fastest("linkedlist")
	theirs := result.fastest(peers...)
	headline := out.headline()
	headline.add(row, "`linkedlist`", ours, asTime)
	headline.add(row, "fastest peer", theirs, asTime)
	headline.add(row, "speed ratio", theirs/ours, asRatio)
	headline.add(row, "speed ratio of `twomap`", theirs/result.fastest("twomap"), asRatio)
}

// runRecipes times each recipe in two goroutines.
func runRecipes(out *results) {
	if onlyKeys.includes("uint64") {
		timeRecipes(out, "uint64", func(s sequence[uint64]) sequence[uint64] { return s })
	}
	if onlyKeys.includes("string") {
		timeRecipes(out, "string", withStrings)
	}
}

func timeRecipes[K comparable](out *results, keyType string, convert func(sequence[uint64]) sequence[K]) {
	const goroutines = 2
	byCount := sharedTraffic(2)
	byWeight := sharedTraffic(3)
	for i, t := range byCount {
		for _, capacity := range sharedCapacities {
			// Making the keys takes as long as timing a recipe, so the recipes share them.
			common := convert(t.sequence(capacity, *rounds))
			for _, r := range recipes[K]() {
				if !onlyRecipes.includes(r.name) {
					continue
				}
				s := common
				if r.byWeight {
					s = convert(byWeight[i].sequence(capacity, *rounds))
				}
				cells := out.details(r.title+", in two goroutines", "case")
				row := fmt.Sprintf("%s, %s, %s", keyType, t.name, comma(capacity))
				result := timeShared(cells, row, r.clients(capacity), s, goroutines)

				summarizeRecipe(out.summary("Recipes with "+keyType+" keys", "recipe"), r.title, result)
				if t.headline {
					addToHeadline(out, r.title, result, "otter", "freelru")
				}
			}
		}
	}
}

// summarizeRecipe records one case's speed ratios. Both "the better" and the peer
// are chosen case by case.
func summarizeRecipe(summary *table, row string, result timings) {
	peer := result.fastest("otter", "freelru")
	list := result.fastest("linkedlist")
	better := result.fastest("linkedlist", "twomap")
	summary.add(row, "`linkedlist`", peer/list, asRatio)
	summary.add(row, "`twomap`", peer/result.fastest("twomap"), asRatio)
	summary.add(row, "the better of the two", peer/better, asRatio)
	summary.add(row, "the same, against otter alone", result.fastest("otter")/better, asRatio)
	summary.add(row, "`linkedlist`, worst case", peer/list, asWorstRatio)
}
