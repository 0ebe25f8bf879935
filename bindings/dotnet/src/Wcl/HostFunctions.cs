using System.Runtime.InteropServices;
using System.Text;
using Wcl.Eval;

namespace Wcl;

/// <summary>The functions that documents may call. The library holds each by a GCHandle, until it releases that.</summary>
internal static class HostFunctions
{
    // The library keeps pointers to these, so they live for good.
    private static readonly Native.Function AnswerCall = Answer;
    private static readonly Native.Release Release = context => GCHandle.FromIntPtr(context).Free();

    public static void Define(Handle vm, string name, Func<WclValue[], WclValue> function)
    {
        byte[] text = Native.CString(name);
        var context = GCHandle.Alloc(function ?? throw new ArgumentNullException(nameof(function)));
        Native.Check(Native.wcl_vm_define(vm, text, null, null, AnswerCall, GCHandle.ToIntPtr(context), Release));
    }

    private static void Answer(IntPtr context, IntPtr call)
    {
        try
        {
            var function = (Func<WclValue[], WclValue>)GCHandle.FromIntPtr(context).Target;
            var result = function([.. Native.Value(Native.wcl_call_pack(call)).AsList()]);
            Native.wcl_call_return(call, Native.Data(result ?? WclValue.Null));
        }
        catch (Exception error)
        {
            // An exception that reached C would end the process.
            string reason = error is WclException refusal ? refusal.Diagnostics[0].Message : error.Message;
            byte[] message = Encoding.UTF8.GetBytes(reason);
            Native.wcl_call_fail(call, message, message.Length);
        }
    }
}
