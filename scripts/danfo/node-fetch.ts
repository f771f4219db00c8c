// Stands in for node-fetch, which Node has built in.
export default (...values: Parameters<typeof fetch>): Promise<Response> => fetch(...values);
