/* `escapes COMMAND` runs a command in a console that prints escape sequences as text, as that of cmd does at first.
   It exits with 10 if the command has turned them on for stderr, and with 11 if not. */

#include <stdlib.h>
#include <windows.h>

int main(int count, char **arguments) {
    HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
    DWORD mode;
    if (count != 2 || !GetConsoleMode(console, &mode)) return 2;
    SetConsoleMode(console, mode & ~ENABLE_VIRTUAL_TERMINAL_PROCESSING);
    system(arguments[1]);
    GetConsoleMode(console, &mode);
    return mode & ENABLE_VIRTUAL_TERMINAL_PROCESSING ? 10 : 11;
}
