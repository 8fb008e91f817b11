package cli

import (
	"fmt"
	"net"
	"net/netip"

	"github.com/spf13/cobra"

	"github.com/lru/lru/cmd/internal/serve"
)

func newServe() *cobra.Command {
	var addr string
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Step through the strategies in a browser",
		Long: `Serve shows the steps of explain as an interactive web page. It listens on
loopback, so only this machine can open the page. Ctrl-C stops it.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return runServe(cmd, addr)
		},
	}
	cmd.Flags().StringVar(&addr, "addr", "127.0.0.1:8080",
		"listen on the loopback address `HOST:PORT`; port 0 picks a free port, as does the default if it is busy")
	return cmd
}

func runServe(cmd *cobra.Command, addr string) error {
	host, port, ok := splitLoopbackAddr(addr)
	if !ok {
		return fmt.Errorf("invalid --addr %q: must be a loopback address with a port, such as 127.0.0.1:8080", addr)
	}
	var config net.ListenConfig
	listener, err := config.Listen(cmd.Context(), "tcp", net.JoinHostPort(host, port))
	if err != nil && !cmd.Flags().Changed("addr") {
		// The user did not ask for the default port, so any free one will do.
		listener, err = config.Listen(cmd.Context(), "tcp", net.JoinHostPort(host, "0"))
	}
	if err != nil {
		return err
	}
	fmt.Printf("Open http://%s/ in a browser. Ctrl-C stops the server.\n", listener.Addr())
	return serve.Serve(cmd.Context(), listener)
}

// splitLoopbackAddr splits addr, and reports whether its host is a loopback address.
// An empty host means loopback here, and not every interface as it does to [net.Listen].
func splitLoopbackAddr(addr string) (host, port string, ok bool) {
	host, port, err := net.SplitHostPort(addr)
	if err != nil {
		return "", "", false
	}
	if host == "" || host == "localhost" {
		host = "127.0.0.1"
	}
	ip, err := netip.ParseAddr(host)
	return host, port, err == nil && ip.IsLoopback()
}
