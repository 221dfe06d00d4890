package browsertest

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// NginxPrograms are the names that nginx goes by.
var NginxPrograms = []string{"nginx", "/usr/sbin/nginx"}

// Nginx is a real web server on loopback.
type Nginx struct {
	// Address is its host and port.
	Address string
	process *exec.Cmd
}

const nginxConfig = `daemon off; master_process off; pid nginx.pid; events {}
http {
	client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .; access_log off;
	server { listen %s; %s }
}`

// StartNginx starts the program with the directives of one server. It keeps its own files in the folder.
func StartNginx(program, folder, directives string) (*Nginx, error) {
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	n := &Nginx{Address: free.Addr().String(), process: exec.Command(program, "-p", folder, "-c", "nginx.conf", "-e", "error.log")}
	err = errors.Join(free.Close(), os.WriteFile(filepath.Join(folder, "nginx.conf"), fmt.Appendf(nil, nginxConfig, n.Address, directives), 0o600))
	if err == nil {
		err = n.process.Start()
	}
	if err != nil {
		return nil, err
	}
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		connection, err := net.Dial("tcp", n.Address)
		if err == nil {
			return n, connection.Close()
		}
		if time.Now().After(deadline) {
			n.Close()
			return nil, fmt.Errorf("nginx does not start: %w", err)
		}
	}
}

// Close ends the server.
func (n *Nginx) Close() {
	_ = n.process.Process.Kill() // it may have ended by itself
	_ = n.process.Wait()         // it reports the signal
}

// StaticHost returns directives that serve a folder under several paths, each as another kind of host does.
//
//	/range/       answers ranges
//	/gzip/        also compresses a whole file, but never a range
//	/gzip-only/   compresses, and ignores ranges
//	/gzip-range/  sends FILE.gz for FILE, and ranges of that
//	/neither/     ignores ranges
//	/cors/        answers ranges, and lets any origin read them, but not their Content-Range
func StaticHost(folder string) string {
	return fmt.Sprintf(`
		location /range/ { alias "%[1]s/"; }
		location /gzip/ { alias "%[1]s/"; gzip on; }
		location /gzip-only/ { alias "%[1]s/"; gzip on; max_ranges 0; }
		location /gzip-range/ { alias "%[1]s/"; gzip_static always; }
		location /neither/ { alias "%[1]s/"; max_ranges 0; }
		location /cors/ { alias "%[1]s/"; add_header Access-Control-Allow-Origin *; }`, folder)
}
