// Names that the report marks as dangerous. A name that is not here still fails, unless it is on the allowlist.

export const LOADS_PICKLE = 'loads another pickle';

/** By reason: whole modules, and single names. */
const DANGERS: Readonly<Record<string, string>> = {
  'runs a command': `os.system os.popen os.popen2 os.popen3 os.popen4 os.startfile os.fork os.forkpty os.posix_spawn
    os.posix_spawnp os.execl os.execle os.execlp os.execlpe os.execv os.execve os.execvp os.execvpe os.spawnl os.spawnle
    os.spawnlp os.spawnlpe os.spawnv os.spawnve os.spawnvp os.spawnvpe subprocess _posixsubprocess _winapi popen2 pty
    pipes asyncio.subprocess asyncio.create_subprocess_shell asyncio.create_subprocess_exec asyncio.unix_events
    multiprocessing.util platform.popen platform._syscmd_ver webbrowser pydoc pip venv ensurepip distutils.spawn
    uuid._get_command_stdout torch.utils.collect_env`,
  'runs Python code': `builtins.eval builtins.exec builtins.execfile builtins.compile builtins.apply builtins.breakpoint
    runpy code codeop pdb bdb timeit profile cProfile trace doctest idlelib marshal types.CodeType types.FunctionType
    types.LambdaType cloudpickle dill._dill._create_code dill._dill._create_function numpy.testing._private.utils.runstring
    numpy.f2py pandas.eval pandas.core.computation sympy.sympify torch.hub torch.jit.unsupported_tensor_ops.execWrapper
    dill._dill._eval_repr dill._dill._getattr dill.dill._create_function`,
  'runs a template of Python code from the file': `scipy.stats._distn_infrastructure scipy.stats._continuous_distns
    scipy.stats._discrete_distns scipy.stats._levy_stable`,
  'loads a Keras model, whose layers can hold Python code': `keras.engine keras.models keras.saving keras.src.engine
    keras.src.models keras.src.saving tf_keras.src.engine tf_keras.src.saving tensorflow.python.keras.saving`,
  'loads a query, which can hold pickled functions': 'polars.lazyframe polars.expr',
  'loads another file, which can be a pickle': `joblib.numpy_pickle.NDArrayWrapper joblib.numpy_pickle.ZNDArrayWrapper
    joblib.numpy_pickle_compat sklearn.externals.joblib.numpy_pickle.NDArrayWrapper
    sklearn.externals.joblib.numpy_pickle.ZNDArrayWrapper sklearn.externals.joblib.numpy_pickle_compat`,
  'runs machine code': 'ctypes _ctypes cffi numpy.ctypeslib torch.ops.load_library torch.utils.cpp_extension',
  'reaches any other name': `builtins.__import__ builtins.globals builtins.locals builtins.vars builtins.setattr
    builtins.delattr importlib imp zipimport pkgutil sys inspect gc operator.attrgetter operator.methodcaller
    _operator.attrgetter _operator.methodcaller`,
  [LOADS_PICKLE]: `pickle.load pickle.loads pickle._load pickle._loads pickle.Unpickler _pickle.load _pickle.loads
    _pickle.Unpickler dill.load dill.loads dill._dill.load dill._dill.loads joblib.load joblib.numpy_pickle.load shelve
    numpy.load numpy.loads pandas.read_pickle pandas.io.pickle torch.load torch.serialization.load
    pyarrow.lib.PyExtensionType pyarrow.lib.UnknownExtensionType`,
  'reaches files or the system':
    'os builtins.open builtins.file io.open io.FileIO _io.open _io.FileIO codecs.open shutil',
  'reaches the network':
    'socket _socket ssl urllib.request http.client ftplib smtplib telnetlib requests httpx aiohttp',
};

const REACHES_ANYTHING = /\.__(globals|builtins|subclasses|getattribute|dict|class|base|bases|mro|code|self)__(\.|$)/;
/** A longer chain of attributes is searched at its two ends only. */
const MOST_PARTS = 6;

let reasons: Map<string, string> | undefined;

/** What the name is known for. */
export function dangerOf(module: string, name: string): string | undefined {
  reasons ??= new Map(
    Object.entries(DANGERS).flatMap(([reason, names]) => names.split(/\s+/).map((entry) => [entry, reason] as const)),
  );
  const attributes = name.split('.');
  // A module's attributes include the modules that it imports, as in `torch.serialization` and `os.system`.
  const paths = [`${module}.${name}`];
  for (let i = Math.max(0, attributes.length - MOST_PARTS); i < attributes.length - 1; i++) {
    paths.push(attributes.slice(i).join('.'));
  }
  for (const path of paths) {
    const parts = path.replace(/^(posix|nt|_os)\./, 'os.').split('.', MOST_PARTS);
    for (; parts.length > 0; parts.pop()) {
      const reason = reasons.get(parts.join('.'));
      if (reason) return reason;
    }
  }
  return REACHES_ANYTHING.test(`.${name}`) ? 'reaches any other name' : undefined;
}
