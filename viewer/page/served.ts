/** The secret by which `picklekit view` knows the page that it printed the address of. */
export function servedToken(): string | null {
  return new URLSearchParams(location.hash.slice(1)).get('token');
}

/** Fetches the file that `picklekit view` was given. This is the only request that the page's code makes. */
export async function fetchServed(
  token: string,
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<File> {
  const response = await fetch('file', { headers: { Authorization: `Bearer ${token}` }, signal });
  if (!response.ok || !response.body) throw new Error(await response.text());
  const size = Number(response.headers.get('Content-Length'));
  let done = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      done += chunk.length;
      onProgress(done / size);
      controller.enqueue(chunk);
    },
  });
  const blob = await new Response(response.body.pipeThrough(counter)).blob();
  return new File([blob], decodeURIComponent(response.headers.get('File-Name') ?? 'file'));
}
