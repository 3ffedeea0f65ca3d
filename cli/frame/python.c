#include "frame/python.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

/* Prints the interpreter's own path, and then that of its shared library. Conda's Python names a
 * static one, and has the shared one beside it. */
#define ASK_FOR_PATHS                                                                              \
    " -I -c 'import sys, sysconfig; assert sys.version_info >= (3, 10); print(sys.executable); "   \
    "folder, name = sysconfig.get_config_vars(\"LIBDIR\", \"INSTSONAME\"); "                       \
    "print(folder, name[:-1] + \"so.1.0\" if name.endswith(\".a\") else name, sep=\"/\")' "        \
    "2>/dev/null"

/* The package that came with this program goes before any other, but its neighbours must not. */
#define BOOTSTRAP                                                                                  \
    "import ctypes, os, sys\n"                                                                     \
    "here = os.path.dirname(os.path.realpath('/proc/self/exe'))\n"                                 \
    "from_pip = here.endswith('/dcopnet/_native/bin')\n"                                           \
    "sys.path[:0] = [os.path.normpath(here + ('/../../..' if from_pip else '/../python')),\n"      \
    "                here + '/../lib/python3/dist-packages']\n"                                    \
    "try:\n"                                                                                       \
    "    import dcopnet._plugin\n"                                                                 \
    "finally:\n"                                                                                   \
    "    del sys.path[:2]\n"                                                                       \
    "dcopnet._plugin.load_for_program(%p, %d, %p, %p, %p, %p)\n"

/* These are in Python's stable interface. */
static struct {
    wchar_t *(*decode)(const char *text, size_t *size);
    void (*set_program_name)(const wchar_t *name);
    void (*initialize)(int installs_signal_handlers);
    int (*run)(const char *code);
} python;

static bool read_line(FILE *in, char line[static PATH_MAX]) {
    bool ok = fgets(line, PATH_MAX, in);
    line[ok ? strcspn(line, "\n") : 0] = '\0';
    return ok;
}

/* ISO C has no cast from dlsym's result to a function. */
static bool find(void *library, const char *name, void *function) {
    void *symbol = dlsym(library, name);
    memcpy(function, &symbol, sizeof symbol);
    return symbol;
}

static bool start_interpreter(const char *question) {
    char program[PATH_MAX];
    char path[PATH_MAX];
    FILE *reply = popen(question, "r");
    bool answered = reply && read_line(reply, program) && read_line(reply, path);
    if (reply) {
        pclose(reply);
    }
    /* Python's own extension modules look for its functions among the global ones. */
    void *library = answered ? dlopen(path, RTLD_NOW | RTLD_GLOBAL) : NULL;
    if (!library || !find(library, "Py_DecodeLocale", &python.decode) ||
        !find(library, "Py_SetProgramName", &python.set_program_name) ||
        !find(library, "Py_InitializeEx", &python.initialize) ||
        !find(library, "PyRun_SimpleString", &python.run)) {
        return false;
    }

    /* The order of a set of strings must be the same in every run. */
    setenv("PYTHONHASHSEED", "0", 0);
    /* The program's name leads Python to its packages, also those of a virtual environment. */
    python.set_program_name(python.decode(program, NULL));
    python.initialize(0);
    return true;
}

static bool start_python(dcop_error *error) {
    const char *chosen = getenv("DCOPNET_PYTHON");
    if (chosen && *chosen) {
        return start_interpreter("\"$DCOPNET_PYTHON\"" ASK_FOR_PATHS) ||
               dcop_fail(
                   error, DCOP_SYSTEM_FAULT,
                   "DCOPNET_PYTHON is %s, which is no Python 3.10 or later with a shared library",
                   chosen);
    }
    return start_interpreter("python3" ASK_FOR_PATHS) ||
           start_interpreter("/usr/bin/python3" ASK_FOR_PATHS) ||
           dcop_fail(error, DCOP_SYSTEM_FAULT,
                     "a plugin in Python needs Python 3.10 or later with its shared library; "
                     "install libpython3-dev, or set DCOPNET_PYTHON to such an interpreter");
}

const dcop_plugin_entry *load_python_plugin(dcop_plugin_file *file, bool is_restored,
                                            dcop_error *error) {
    if (!python.run && !start_python(error)) {
        return NULL;
    }
    /* Only addresses go into the code, so that a file's name can never be read as Python. */
    const dcop_plugin_entry *entry = NULL;
    char code[sizeof BOOTSTRAP + 128];
    snprintf(code, sizeof code, BOOTSTRAP, (const void *)file->path, is_restored, (void *)&entry,
             (void *)&file->modules, (void *)&file->hosting.fork, (void *)error);
    if (python.run(code) != 0) {
        dcop_error_set(error, DCOP_SYSTEM_FAULT, "cannot load %s, for the reason above",
                       file->path);
    }
    return entry;
}
