package main

func Example() {
	main()
	// Output:
	// 1 true
	// 0 false
}
