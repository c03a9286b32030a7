/* Tells whether Python may still be called. A daemon thread works on while the process exits, and a
 * callback would crash there once the interpreter is gone. */
#ifndef GIVEWAY_PYTHON_INTERPRETER_H
#define GIVEWAY_PYTHON_INTERPRETER_H

#include <stdbool.h>

/* Of Python's stable interface. It is weak, so that the build needs no library of Python. */
extern int Py_IsInitialized(void) __attribute__((weak));

static inline bool python_is_alive(void)
{
    return !Py_IsInitialized || Py_IsInitialized();
}

#endif
