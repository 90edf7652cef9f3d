"""Plays a user at a terminal, for TerminalIT. It takes the name of a scene, and Shunter's launcher."""
import fcntl, os, pty, re, select, signal, struct, subprocess, sys, termios, time

scene, shunter = sys.argv[1:]
keyboard, terminal = pty.openpty()
usual = termios.tcgetattr(terminal)
screen = b''


def start(*words):
    def take_terminal():
        os.setsid()
        fcntl.ioctl(0, termios.TIOCSCTTY, 0)
    return subprocess.Popen(words, stdin=terminal, stdout=terminal, stderr=terminal, preexec_fn=take_terminal)


def resize(rows, columns):
    fcntl.ioctl(keyboard, termios.TIOCSWINSZ, struct.pack('HHHH', rows, columns, 0, 0))


def see(pattern, after=''):
    global screen
    os.write(keyboard, after.encode())
    while not (found := re.search(pattern.encode(), screen)):
        assert select.select([keyboard], [], [], 100)[0], (pattern, screen)
        screen = screen[-1000:] + os.read(keyboard, 65536)
    screen = screen[found.end():]


def await_usual_settings():
    deadline = time.time() + 100
    while termios.tcgetattr(terminal) != usual:
        assert time.time() < deadline, 'the terminal was not put back'
        time.sleep(0.05)


def shell():
    resize(31, 101)
    client = start(shunter, 'run', '--id', 'shell', '--pty', '--env', 'PS1=ready> ', 'bash', '--norc')
    see('ready> ')
    see('31 101', after='stty size\r')
    see('waits', after='until [ "$(stty size)" = "40 120" ]; do printf "wai%s" ts; sleep 0.1; done; echo re""sized\r')
    resize(40, 120)
    see('resized')
    see('\x1b\\[31mred', after='printf "\\033[31mred\\n"\r')
    see('asleep', after='sh -c "echo as\'\'leep; exec sleep 300"\r')
    see('Stopped', after='\x1a')
    see('flood\r\nflood', after='kill -9 %1; yes flood\r')
    see('ready> ', after='\x03')
    see('status 130', after='echo status $?\r')
    see(r'\(Pdb\) ', after='python3 -c "typed_secret = 6; breakpoint()"\r')
    see('42', after='p typed_secret * 7\r')
    see('ready> ', after='c\r')
    see('exit', after='exit 7\r')
    assert client.wait() == 7
    assert termios.tcgetattr(terminal) == usual


def slurm():
    for command in ['srun', '-n2', '--pty', 'sh'], ['salloc', '-n2', 'sh']:
        client = start('bin/' + command[0], *command[1:])
        see('/dev/pts/', after='tty\r')
        see('step\r*\nstep', after='bin/srun -n2 echo st""ep </dev/null; exit 5\r')
        assert client.wait() == 5


def background():
    client = start('bash', '--norc', '-i')
    see('running', after=shunter + ' run sh -c "echo run\'\'ning; read line; echo got \\$line" &\r')
    see('the shell has it', after='echo the shell "has" it; jobs\r')
    see('Running.*read line')
    see('read line', after='fg\r')
    see('got this', after='this\r')
    client.kill()


def killed():
    client = start(shunter, 'run', '--id', 'killed', '--pty', 'sh', '-c', 'echo begun; sleep 300')
    see('begun')
    assert termios.tcgetattr(terminal) != usual
    client.send_signal(signal.SIGKILL)
    await_usual_settings()


globals()[scene]()
