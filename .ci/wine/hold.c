/* `hold FILE SHARING` keeps a file open for writing until stdin ends. SHARING is the share mode of CreateFile:
   0 shares nothing, 1 lets others read, as Excel does, and 7 lets them do anything. */

#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

int main(int count, char **arguments) {
    if (count != 3) return 2;
    DWORD sharing = (DWORD)atoi(arguments[2]);
    HANDLE file = CreateFileA(arguments[1], GENERIC_READ | GENERIC_WRITE, sharing, NULL, OPEN_EXISTING, 0, NULL);
    if (file == INVALID_HANDLE_VALUE) return 1;
    puts("held");
    fflush(stdout);
    while (getchar() != EOF) {}
    return 0;
}
