package trace

func parseLines(p *parser) error {
	return p.eachLine(func(line []byte) error {
		if string(line) == "*" {
			return p.addMark()
		}
		return p.addText(line)
	})
}
